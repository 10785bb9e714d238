# Writes tests/data/designs/three_levels.json: R's fits with cluster and cell effects.
# Usage, from the project's root: Rscript tests/peers/designs.R
# Debian packages: r-cran-{nlme,lmertest,jsonlite}.
source("tests/peers/models.R")
suppressMessages(library(lmerTest))

satterthwaite <- function(y, d) {
  control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
  row <- coef(summary(lmer(y ~ 0 + X + (1 | cluster) + (1 | cell), d, control = control)))[2, ]
  list(estimate = row[["Estimate"]], se = row[["Std. Error"]], df = row[["df"]])
}

bivariate <- function(d) {
  s <- c(sd(d$cost), sd(d$effect)); n <- nrow(d)
  long <- data.frame(y = c(d$cost / s[1], d$effect / s[2]), endpoint = factor(rep(1:2, each = n)),
                     cluster = d$cluster, cell = d$cell, patient = seq_len(n))
  long$X <- diag(2) %x% d$X
  colnames(long$X) <- paste0("x", seq_len(ncol(long$X)))
  fit <- lme(y ~ 0 + X, random = ~ 0 + endpoint | cluster / cell, weights = varIdent(form = ~ 1 | endpoint),
             correlation = corCompSymm(form = ~ 1 | cluster / cell / patient), data = long,
             control = lmeControl(msMaxIter = 500, msMaxEval = 2000, returnObject = TRUE))
  k <- c(2, ncol(d$X) + 2)
  increments(unname(fixef(fit)[k] * s), unname(fit$varFix[k, k] * outer(s, s)), 20000)[1:3]
}

designs <- c(wedge.csv = "stepped-wedge --period period", crossover.csv = "crossover --period period",
             multicentre.csv = "multicentre")
lines <- character()
for (file in names(designs)) {
  d <- read_trial(file.path("tests/data/designs", file), "cost", "qaly", "arm", "site")
  d$cell <- factor(paste(d$cluster, d$period, d$arm))
  d$X <- unname(if (is.null(d$period)) cbind(1, d$arm) else model.matrix(~ arm + factor(period), d))
  case <- function(flags, source, tolerance, expected) {
    flags <- paste("--cost cost --effect qaly --arm arm --cluster site --design", designs[[file]], flags)
    toJSON(list(file = file, flags = flags, source = source, tolerance = tolerance, expected = expected),
           auto_unbox = TRUE, digits = 10)
  }
  lines <- c(lines,
    case("--method mlm-separate", "lmerTest, three levels", 1e-4,
         list(cost = satterthwaite(d$cost, d), effect = satterthwaite(d$effect, d))),
    case("--method mlm", "nlme::lme, three levels", 0.005, bivariate(d)))
}
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "tests/data/designs/three_levels.json")
