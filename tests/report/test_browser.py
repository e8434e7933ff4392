"""The page in a real browser. Every visit also checks for network requests and console errors."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect
from report.samples import MARKUP, SCORE, paper_audit, user_audit

from hibp_verify.report.audit import write_audit
from hibp_verify.report.document import Bullets, Card, Document, Formula, Math
from hibp_verify.report.mutation import write_mutation
from hibp_verify.report.write import write_document

COMMITTED = sorted((Path(__file__).parents[2] / "reports").glob("**/*.html"))
UNFOLD = "document.querySelectorAll('details').forEach(card => card.open = true)"
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Each page alone in a folder, as it would be when forwarded."""
    out, alone = tmp_path_factory.mktemp("out"), tmp_path_factory.mktemp("alone")
    write_audit(paper_audit(), out / "paper")
    write_audit(user_audit(), out / "user")
    write_mutation(SCORE, out / "mutation")
    return {
        path.parent.name: shutil.copy(path, alone / f"{path.parent.name}.html")
        for path in out.glob("*/*.html")
    }


@pytest.mark.parametrize("name", ["paper", "user", "mutation", *COMMITTED], ids=lambda name: Path(name).name)
def test_page_is_whole_and_fits_a_phone(visit, pages, name):
    page = visit(pages.get(name, name), width=320)
    assert page.evaluate(OVERFLOW) == 0
    page.evaluate(UNFOLD)
    assert page.evaluate(OVERFLOW) == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    links = page.evaluate("[...document.links].map(link => link.getAttribute('href'))")
    assert len(ids) == len(set(ids))
    assert set(links) <= {f"#{name}" for name in ids}


def test_first_screen_has_the_counts_and_the_error(visit, pages):
    page = visit(pages["paper"])
    error = page.locator("#error-1")
    expect(page.locator(".tally").first).to_be_in_viewport(ratio=1)
    expect(error).to_be_in_viewport(ratio=1)
    expect(error.locator(".display")).to_have_text(["Γ(1+α)", "Γ(α)"])
    expect(error.locator(".changed")).to_have_text(["1+"])
    expect(error).to_contain_text(
        "At α = 1/2, the value by definition is 1.7724539 but the printed one is 0.886"
    )
    expect(error).to_contain_text("Corollary 3.2")


def test_filter_by_verdict_and_by_words(visit, pages):
    page = visit(pages["paper"])
    tiles, cards = page.locator(".tile:visible b"), page.locator(".filtered .card:visible")
    rows = page.locator(".filtered .anchor:visible")
    page.get_by_role("button", name="refuted").click()
    expect(tiles).to_have_text(["eq-2.6"])
    expect(rows).to_have_text(["eq-2.6"])
    expect(cards).to_have_id("claim-wrong")

    page.get_by_role("button", name="all").click()
    expect(tiles).to_have_count(5)
    page.get_by_role("searchbox").fill("THM-3.1")
    expect(rows).to_have_text(["thm-3.1"])
    expect(cards).to_have_id("claim-draws")
    page.get_by_role("searchbox").fill("no such words")
    expect(page.get_by_text("Nothing matches.")).to_be_visible()


def test_anchors_lead_from_the_map_to_the_item_to_its_claim(visit, pages):
    page = visit(pages["paper"], "#eq-2.6")
    expect(page.locator(":target")).to_be_in_viewport()
    page.locator(".tile", has_text="eq-1.1").click()
    expect(page.locator(":target")).to_have_text("eq-1.1")
    page.locator("tr:has(:target)").get_by_role("link", name="gamma").click()
    expect(page.get_by_text("hibp-verify audit --only gamma --seed 7")).to_be_in_viewport()


def test_link_reaches_a_claim_that_is_filtered_out(visit, pages):
    page = visit(pages["paper"])
    page.get_by_role("button", name="supported").click()
    page.locator("#error-1").get_by_role("link", name="wrong").click()
    expect(page.locator("#claim-wrong pre")).to_be_in_viewport()


def test_markup_in_a_title_shows_as_text(visit, pages):
    page = visit(pages["user"])
    assert page.title() == MARKUP
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("section.card .title")).to_have_text(MARKUP)
    expect(page.locator("main script, img[src=x], h1 *, .title b")).to_have_count(0)


def test_print_unfolds_the_claims_and_fits_every_formula(visit, pages):
    page = visit(pages["paper"], width=680)
    cut_off = (
        "[...document.querySelectorAll('.display')].filter(d => d.scrollWidth > d.clientWidth + 1).length"
    )
    page.evaluate(UNFOLD.replace("true", "card.id == 'claim-long'"))
    assert page.evaluate(cut_off) == 1
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(page.locator("details:not([open])")).to_have_count(0)
    assert page.evaluate(cut_off) == 0


def test_a_wide_formula_in_a_proof_step_scrolls_on_a_phone_and_shrinks_on_paper(visit, tmp_path):
    wide = Math(rf"\frac{{1}}{{{' + '.join(['x'] * 80)}}}")
    write_document(Document("Proof", [Card("claim", [Bullets([["So ", wide, "."]])])]), tmp_path)
    page = visit(tmp_path / "report.html", width=320)
    assert page.evaluate(OVERFLOW) == 0
    page.set_viewport_size({"width": 680, "height": 900})
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator("mfrac").bounding_box()["width"] < 680


def test_long_sum_wraps_and_a_fraction_is_stacked(visit, tmp_path):
    terms = " + ".join(rf"\frac{{a_{{{index}}}}}{{b}}" for index in range(30))
    write_document(Document("Sum", [Formula(f"s = {terms}")]), tmp_path)
    page = visit(tmp_path / "report.html", width=320)
    assert page.locator(".display").evaluate("display => display.scrollWidth <= display.clientWidth")
    above, below = (part.bounding_box() for part in page.locator("mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert not re.search(r"\\", page.locator(".display").inner_text())
