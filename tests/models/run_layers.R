# Fit each layer of epimodel.R with ergm, and simulate it with tergm, as EpiModel's netest() and
# netdx() do. Writes each statistic's target and simulated mean to layers.csv.
suppressMessages({
  library(ergm)
  library(tergm)
})
source("epimodel.R")
set.seed(1)

# EpiModel is not on conda-forge, so fit_layers() calls these in its place.
`::` <- function(package, name) get(as.character(substitute(name)))
network_initialize <- function(n) network.initialize(n, directed = FALSE)
dissolution_coefs <- list
netest <- function(nw, formation, target.stats, coef.diss, set.control.ergm) {
  formula <- eval(bquote(nw ~ .(formation[[2]])))
  ergm(formula, target.stats = target.stats, eval.loglik = FALSE, control = set.control.ergm)
}
fits <- fit_layers()

simulated <- function(layer, fit) {
  terms <- layer$formation[[2]]
  if (layer$duration == 1) {
    control <- control.simulate.ergm(MCMC.interval = 1e4)
    return(colMeans(simulate(fit, nsim = 1000, output = "stats", control = control)))
  }
  # The approximation of Carnegie et al. (2015) turns a cross-section's fit into one of formation.
  forming <- coef(fit)
  forming[1] <- forming[1] - log(layer$duration)
  start <- simulate(fit)
  # Without a time of formation, tergm takes a tie to be as old as its clock allows.
  start %n% "time" <- 0
  start %n% "lasttoggle" <- cbind(as.edgelist(start), 0)
  steps <- round(4 * layer$duration)
  statistics <- simulate(
    eval(bquote(start ~ Form(~ .(terms)) + Persist(~edges))),
    coef = c(forming, log(layer$duration - 1)), monitor = eval(bquote(~ .(terms) + mean.age)),
    dynamic = TRUE, time.burnin = steps, time.slices = max(steps, 2000), output = "stats"
  )
  colMeans(statistics)
}

rows <- lapply(names(layers), function(name) {
  layer <- layers[[name]]
  means <- simulated(layer, fits[[name]])
  targets <- c(layer$target.stats, if (layer$duration > 1) layer$duration)
  data.frame(layer = name, statistic = names(means), target = targets, simulated = means)
})
write.csv(do.call(rbind, rows), "layers.csv", row.names = FALSE)
