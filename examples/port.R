# A port of the generalized gamma base with Bernoulli and Poisson groups, after docs/porting.md.
# Needs R and jsonlite. To test it: hibp-verify conform -- Rscript examples/port.R

unsupported <- function() stop(errorCondition("unsupported", class = "unsupported"))
need <- function(condition) if (!condition) unsupported()

# ---- The generalized gamma density ----

gg <- function(levy) {
  need(levy$family == "generalized_gamma")
  levy
}

tilt <- function(levy, by) modifyList(levy, list(zeta = levy$zeta + by))

exponent <- function(levy, kappa) with(gg(levy), {
  if (zeta == 0) return(theta * kappa^alpha / alpha)
  growth <- log1p(kappa / zeta)
  if (alpha == 0) theta * growth else theta * zeta^alpha * expm1(alpha * growth) / alpha
})

# Gamma(n - alpha) / (Gamma(1 - alpha) n!) goes through lbeta, which keeps its digits at huge n.
mtp_logpmf <- function(levy, kappa, n) with(gg(levy), {
  -log(n) - log(n - alpha) - lbeta(n, 1 - alpha) - n * log1p(zeta / kappa) +
    alpha * log(kappa + zeta) - log(exponent(levy, kappa) / theta)
})

mtp_sample <- function(levy, kappa, size) with(gg(levy), {
  u <- runif(size)
  growth <- log1p(kappa / zeta)
  time <- if (zeta == 0) kappa * u^(1 / alpha) else
    zeta * expm1(if (alpha == 0) u * growth else log1p(u * expm1(alpha * growth)) / alpha)
  1 + rpois(size, rgamma(size, 1 - alpha, rate = zeta + time) * (kappa - time))
})

# ---- Groups: psi, and the laws of an occurrence and of a next entry ----

bernoulli_group <- function(rows, alpha, b, theta) {
  need(rows <= 1e6)
  first_row <- theta * beta(1 - alpha, b + 0:rows)
  psi <- sum(head(first_row, rows))
  log_pattern <- function(c) log(theta / psi) + lbeta(c - alpha, b + (rows - c))
  list(
    psi = psi,
    gamma = first_row[rows + 1],
    log_occurrence = function(values) if (all(values == 1)) log_pattern(length(values)) else -Inf,
    total_pmf = function(t) exp(lchoose(rows, t) + log_pattern(pmin(t, rows))),
    occurrences = function(size) {
      first <- sample.int(rows, size, replace = TRUE, prob = head(first_row, rows))
      jump <- rbeta(size, 1 - alpha, b + (first - 1))
      Map(function(i, s) c(rep(0, i - 1), 1, rbinom(rows - i, 1, s)), first, jump)
    },
    repeats = function(values, size) {
      rbinom(size, 1, rbeta(size, length(values) - alpha, b + (rows - length(values))))
    },
    fresh = function(size) rep(1, size)
  )
}

poisson_group <- function(rows, rate, levy) {
  tilted <- tilt(levy, rate * rows)
  list(
    psi = exponent(levy, rate * rows),
    gamma = exponent(tilted, rate),
    log_occurrence = function(values) {
      mtp_logpmf(levy, rate * rows, sum(values)) + log_multinomial(values) - sum(values) * log(rows)
    },
    total_pmf = function(t) exp(mtp_logpmf(levy, rate * rows, t)),
    occurrences = function(size) {
      lapply(mtp_sample(levy, rate * rows, size), function(t) drop(rmultinom(1, t, rep(1, rows))))
    },
    repeats = function(values, size) {
      rpois(size, rate * rgamma(size, sum(values) - levy$alpha, rate = tilted$zeta))
    },
    fresh = function(size) mtp_sample(tilted, rate, size)
  )
}

log_multinomial <- function(counts) sum(lchoose(cumsum(counts), counts))

read_group <- function(group) with(group, switch(slab$family,
  bernoulli = bernoulli_group(rows, levy$alpha, levy$beta + levy$alpha, levy$theta),
  poisson = poisson_group(rows, slab$rate, gg(levy)),
  unsupported()
))

read_model <- function(model) {
  groups <- lapply(model$groups, read_group)
  psi <- sapply(groups, `[[`, "psi")
  mass <- if (is.null(model$mass)) 1 else model$mass
  list(base = gg(model$base), groups = groups, psi = psi, kappa = sum(psi), mass = mass,
       phi = mass * exponent(model$base, sum(psi)))
}

numbers <- function(list) as.numeric(unlist(list))

read_draw <- function(draw) list(
  feature = numbers(lapply(draw$occurrences, `[[`, "feature")) + 1,
  group = numbers(lapply(draw$occurrences, `[[`, "group")) + 1,
  values = lapply(draw$occurrences, function(occurrence) numbers(occurrence$values))
)

# ---- Values ----

log_features <- function(levy, phi, kappa, counts) sum(log(phi) + mtp_logpmf(levy, kappa, counts)) - phi

log_marginal <- function(model, draw) with(c(model, draw), {
  cells <- table(feature, group)
  vectors <- Map(function(j, a) log(psi[j] / kappa) + groups[[j]]$log_occurrence(a), group, values)
  splits <- sum(lfactorial(rowSums(cells))) - sum(lfactorial(cells))
  log_features(base, phi, kappa, rowSums(cells)) + splits + sum(numbers(vectors))
})

# The chance that 0, 1, ..., t occurrences of a group add up to t.
adding_up <- function(group, t) {
  step <- toeplitz(c(0, group$total_pmf(seq_len(t))))
  step[upper.tri(step)] <- 0
  sums <- Reduce(function(pmf, n) step %*% pmf, seq_len(t), c(1, rep(0, t)), accumulate = TRUE)
  sapply(sums, `[`, t + 1)
}

column_chance <- function(model, totals) with(model, {
  if (any(totals[psi == 0] > 0) || sum(totals) == 0) return(0)
  chance <- 1  # of the totals so far, given 0, 1, ... occurrences in the groups so far
  for (j in which(psi > 0)) {
    here <- adding_up(groups[[j]], totals[j])
    n <- outer(seq_along(here) - 1, seq_along(chance) - 1, "+")
    terms <- outer(here, chance) * dbinom(row(n) - 1, n, psi[j] / sum(psi[1:j]))
    chance <- rowsum(c(terms), c(n))[, 1]
  }
  sum(chance[-1] * exp(mtp_logpmf(base, kappa, seq_along(chance[-1]))))
})

log_likelihood <- function(model, totals) {
  totals <- do.call(rbind, lapply(totals, numbers))
  need(all(totals <= 500))
  chances <- numbers(lapply(seq_len(ncol(totals)), function(k) column_chance(model, totals[, k])))
  sum(log(model$phi * chances)) - model$phi
}

# ---- Draws. They are written by hand: toJSON is slow on many small lists. ----

json_list <- function(items) paste0("[", paste(items, collapse = ","), "]")
json_counts <- function(counts) json_list(sprintf("%.17g", as.numeric(counts)))
json_value <- function(x) if (identical(x, -Inf)) '"-inf"' else sprintf("%.17g", x)

sample_draw <- function(model) with(model, {
  r <- rpois(1, phi)
  feature <- rep(seq_len(r), mtp_sample(base, kappa, r))
  group <- sample.int(length(psi), length(feature), replace = TRUE, prob = psi)
  occurrences <- lapply(unique(group), function(j) {
    vectors <- groups[[j]]$occurrences(sum(group == j))
    sprintf('{"feature":%d,"group":%d,"rows":%s,"values":%s}', feature[group == j] - 1L, j - 1L,
            sapply(vectors, function(a) json_counts(which(a > 0) - 1)),
            sapply(vectors, function(a) json_counts(a[a > 0])))
  })
  sprintf('{"occurrences":%s}', json_list(unlist(occurrences)))
})

predict_rows <- function(model, draw, j, size) {
  group <- model$groups[[j]]
  tilted <- tilt(model$base, model$kappa)
  fresh_sums <- function(n) diff(c(0, cumsum(group$fresh(sum(n))))[1 + c(0, cumsum(n))])
  counts <- c(table(draw$feature))
  jumps <- rgamma(length(counts) * size, counts - tilted$alpha, rate = tilted$zeta)
  seen <- matrix(fresh_sums(rpois(length(jumps), group$gamma * jumps)), length(counts), size)
  for (l in which(draw$group == j)) {
    seen[draw$feature[l], ] <- seen[draw$feature[l], ] + group$repeats(draw$values[[l]], size)
  }
  owner <- rep(seq_len(size), rpois(size, model$mass * exponent(tilted, group$gamma)))
  new <- split(fresh_sums(mtp_sample(tilted, group$gamma, length(owner))), factor(owner, seq_len(size)))
  sprintf('{"seen":%s,"new":%s}', sapply(seq_len(size), function(i) json_counts(seen[, i])),
          sapply(new, json_counts))
}

# ---- The protocol ----

answer <- function(op, args) with(args, switch(op,
  laplace_exponent = json_value(exponent(levy, kappa)),
  psi = json_value(read_group(group)$psi),
  mtp_logpmf = {
    value <- if (m < 1) -Inf else mtp_logpmf(levy, kappa, m)
    need(value < -1e-4)  # nearer to 0 the terms cancel, and it is better to decline
    json_value(value)
  },
  log_ecpf = json_value(
    log_features(levy, mass * exponent(levy, kappa), kappa, numbers(counts)) - log_multinomial(numbers(counts))
  ),
  log_marginal = json_value(log_marginal(read_model(model), read_draw(draw))),
  log_likelihood = json_value(log_likelihood(read_model(model), totals)),
  mtp_sample = json_counts(mtp_sample(levy, kappa, size)),
  sample = json_list(vapply(rep(list(read_model(model)), size), sample_draw, "")),
  predict = json_list(predict_rows(read_model(model), read_draw(draw), index + 1, size)),
  unsupported()
))

reply <- function(line) {
  id <- NULL
  body <- tryCatch({
    request <- jsonlite::parse_json(line)
    id <- request$id
    if (!is.null(request$args$seed)) set.seed(request$args$seed)
    paste0('"value":', answer(request$op, request$args))
  },
  unsupported = function(condition) '"unsupported":true',
  error = function(condition) paste0('"error":', json_scalar(conditionMessage(condition))))
  sprintf('{"id":%s,%s}', json_scalar(id), body)
}

json_scalar <- function(x) jsonlite::toJSON(x, auto_unbox = TRUE, digits = NA, null = "null")

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1))) {
  writeLines(reply(line))
  flush(stdout())
}
