# Repeats a jagswrap fit in rjags. Run it with: Rscript run.R
# It leaves a coda mcmc.list in draws.rds, and compares that with jagswrap's draws.
library(rjags)

LEVELS <- c(0.5, 0.025, 0.975)  # the posterior median and the 95% credible interval

repeat_fit <- function(folder) {
  read <- function(name) {
    values <- new.env()
    sys.source(file.path(folder, name), values)
    as.list(values, all.names = TRUE)
  }
  settings <- read("settings.R")
  data <- read("data.R")
  for (module in settings$modules) load.module(module)

  run_chain <- function(chain) {
    inits <- read(paste0("inits-", chain, ".R"))
    burn_in <- settings$burn_in
    draws <- NULL
    done <- 0
    for (iterations in settings$iterations) {  # several, if the fit was extended
      model <- jags.model(file.path(folder, "model.jags"), data, inits, n.adapt = 0, quiet = TRUE)
      adapt(model, if (settings$tuning) settings$adapt else 0, end.adaptation = TRUE)
      if (!settings$tuning) burn_in <- burn_in + settings$adapt
      unkept <- -done %% settings$thin  # thinning keeps its step from one stretch to the next
      if (burn_in + unkept > 0) update(model, burn_in + unkept)
      stretch <- coda.samples(model, settings$monitor, iterations - unkept, thin = settings$thin)
      done <- done + iterations
      draws <- rbind(draws, as.matrix(stretch))
      inits <- model$state(internal = TRUE)[[1]]
      burn_in <- 0
    }
    mcmc(draws, start = settings$adapt + settings$burn_in + settings$thin, thin = settings$thin)
  }
  draws <- mcmc.list(lapply(seq_len(settings$chains), run_chain))
  saveRDS(draws, file.path(folder, "draws.rds"))

  if (settings$plain) return(compare_forms(folder, draws))
  ours <- as.matrix(draws)
  theirs <- as.matrix(readRDS(file.path(folder, "jagswrap-draws.rds")))
  colnames(ours) <- sub("[1]", "", colnames(ours), fixed = TRUE)  # x[1] is x, if alone
  colnames(theirs) <- sub("[1]", "", colnames(theirs), fixed = TRUE)
  shared <- colnames(theirs)
  same <- identical(unname(ours[, shared]), unname(theirs[, shared]))
  verdict <- if (same) "is identical to jagswrap's draws" else "DIFFERS from jagswrap's draws"
  excuse <- if (settings$linear_algebra) {
    "It works with matrices, and the engines use different linear algebra libraries"
  } else if (settings$rounded && length(settings$iterations) > 1) {
    "JAGS's own program extended it from values of six digits"
  }
  if (!same && settings$rounded && equal_to_six_digits(ours[, shared], theirs[, shared])) {
    verdict <- "equals jagswrap's draws to the six digits that JAGS's own program writes"
  } else if (!same && !is.null(excuse) && all(sapply(shared, function(name) {
    agree(ours[, name], theirs[, name], settings$chains, length(shared))
  }))) {
    verdict <- paste("agrees with jagswrap's draws within Monte Carlo error.", excuse)
  }
  cat(basename(folder), verdict,
      "(JAGS", format(jags.version()), "here,", settings$jags_version, "there)\n")
}

equal_to_six_digits <- function(exact, written) {
  isTRUE(all(exact == written | abs(exact - written) <= 5.000001e-6 * abs(exact)))
}

# A plain form has other draws than the tuned form that jagswrap ran, but the same posterior.
# Their ranks are compared, because some quantities have tails too long for a stable mean.
compare_forms <- function(folder, draws) {
  plain <- as.matrix(draws)
  tuned <- as.matrix(readRDS(file.path(folder, "jagswrap-draws.rds")))
  same <- sapply(colnames(tuned), function(name) {
    ranks <- rank(c(plain[, name], tuned[, name]))
    agree(head(ranks, nrow(plain)), tail(ranks, nrow(tuned)), nchain(draws), ncol(tuned))
  })
  cat(basename(folder), if (all(same)) "agrees with" else "DIFFERS from",
      "jagswrap's posterior,", if (all(same)) "within" else "beyond", "Monte Carlo error\n")
  for (name in colnames(tuned)) {
    shown <- function(x) do.call(sprintf, c("%.3g (%.3g to %.3g)", as.list(quantile(x, LEVELS))))
    cat(sprintf("  %-16s %-26s jagswrap: %s\n", name, shown(plain[, name]), shown(tuned[, name])))
  }
}

# Compares means and spreads, with a false alarm once in 10,000 fits.
agree <- function(ours, theirs, chains, comparisons) {
  if (isTRUE(all.equal(ours, theirs, tolerance = 1e-8, check.attributes = FALSE))) return(TRUE)
  error <- function(x) sd(x) / sqrt(sum(effectiveSize(matrix(x, ncol = chains))))
  near <- function(a, b) {
    isTRUE(abs(mean(a) - mean(b)) <= -qnorm(1e-4 / 4 / comparisons) * sqrt(error(a)^2 + error(b)^2))
  }
  centre <- median(c(ours, theirs))
  near(ours, theirs) && near(abs(ours - centre), abs(theirs - centre))
}

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- normalizePath(if (length(script)) dirname(gsub("~+~", " ", script, fixed = TRUE)) else ".")
for (fit in readLines(file.path(here, "fits.txt"))) repeat_fit(normalizePath(file.path(here, fit)))
