"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// A link that reads "Theorem 3.1" is also found by its target, "thm-3.1".
function wordsOf(element) {
  const cells = all("td", element).map((cell) => cell.textContent);
  const targets = all("a", element).map((link) => link.hash);
  return [element.title, element.textContent, ...cells, ...targets].join(" ").toLowerCase();
}

function setUpFilter(region) {
  const bar = region.querySelector(".filter");
  const search = bar.querySelector("input");
  const buttons = all("button", bar);
  const entries = all(".tile, tbody tr, .card", region)
    .filter((element) => !element.parentElement.closest(".filtered .card"))
    .map((element) => ({
      element,
      badge: element.querySelector(".badge")?.textContent,
      words: wordsOf(element),
    }));
  let choice = "";

  function apply() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const entry of entries) {
      const chosen = !choice || entry.badge === choice;
      entry.element.hidden = !(chosen && words.every((word) => entry.words.includes(word)));
    }
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === choice);
    bar.querySelector("output").value = entries.every((entry) => entry.element.hidden) ? "Nothing matches." : "";
  }

  // The bar stays in view while the list under it shrinks.
  function narrow() {
    apply();
    if (region.getBoundingClientRect().top < 0) region.scrollIntoView();
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      choice = button.value;
      narrow();
    });
  }
  search.addEventListener("input", narrow);
  region.addEventListener("clear", () => {
    choice = search.value = "";
    apply();
  });
  bar.hidden = false;
}

// A link must reach its target even when that is folded or filtered out.
function reveal(hash) {
  const target = hash && document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) target.closest(".filtered").dispatchEvent(new Event("clear"));
  const card = target.closest("details");
  if (card) card.open = true;
  target.scrollIntoView();
}

// Paper neither unfolds nor scrolls: open everything, and tell the style sheet what has to shrink.
function preparePrint() {
  const folded = all("details:not([open])");
  for (const card of folded) card.open = true;
  const widths = all(".display, .math").map((display) => {
    const widest = Math.max(1, ...all("math", display).map((piece) => piece.getBoundingClientRect().width));
    return [display, widest / parseFloat(getComputedStyle(display).fontSize)];
  });
  for (const [display, ems] of widths) display.style.setProperty("--ems", ems);
  addEventListener("afterprint", () => folded.forEach((card) => (card.open = false)), { once: true });
}

all(".filtered").forEach(setUpFilter);
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("click", (event) => reveal(event.target.closest("a")?.hash));
addEventListener("beforeprint", preparePrint);
reveal(location.hash);
