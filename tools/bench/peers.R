# Runs one peer, and prints its figures as the last line.
suppressMessages(library(lme4))
arguments <- commandArgs(trailingOnly = TRUE)
five_factors <- y ~ 1 + (1 | s) + (1 | d) + (1 | studage) + (1 | lectage) + (1 | dept)
seconds <- function(expression) system.time(suppressMessages(suppressWarnings(expression)))[["elapsed"]]

run_brms <- function(data, formula, family, priors) {
  suppressMessages(library(brms))
  rstan::rstan_options(boost_lib = "/usr/include")
  rows <- read.csv(data)
  prior <- eval(parse(text = priors))
  # Compiling is not timed, and is done once for each model.
  cache <- tools::R_user_dir("crosshatch-bench", "cache")
  dir.create(cache, recursive = TRUE, showWarnings = FALSE)
  file <- file.path(cache, digest::digest(list(rows, formula, family, priors)))
  compiled <- brm(as.formula(formula), rows, family = eval(parse(text = family)), prior = prior, chains = 0, silent = 2, file = file)
  elapsed <- seconds(fit <- update(compiled, chains = 4, cores = 2, refresh = 0, silent = 2, recompile = FALSE, file = NULL))
  summary <- posterior::summarise_draws(posterior::as_draws(fit), "ess_bulk")
  min(summary$ess_bulk[grepl("^(b_|sd_|cor_|sigma|shape)", summary$variable)], na.rm = TRUE) / elapsed
}

# Reading the file is not timed.
time_fit <- function(peer, data, formula, family, zero_inflation, threads) {
  rows <- read.csv(data)
  formula <- as.formula(formula)
  for (group in unlist(lapply(findbars(formula), function(bar) all.vars(bar[[3]])))) rows[[group]] <- factor(rows[[group]])
  if (peer == "glmmTMB") suppressMessages(library(glmmTMB))
  family <- eval(parse(text = family))
  seconds(switch(peer,
    lmer = lmer(formula, rows),
    glmer = glmer(formula, rows, family),
    glmmTMB = glmmTMB(formula, rows, family, as.formula(zero_inflation), control = glmmTMBControl(parallel = as.integer(threads)))
  ))
}

figures <- switch(arguments[1],
  time = do.call(time_fit, as.list(arguments[-1])),
  star = { write.csv(na.omit(mlmRev::star[c("math", "yrs", "id", "sch", "tch")]), arguments[2], row.names = FALSE); 0 },
  export = { write.csv(InstEval, arguments[2], row.names = FALSE, quote = FALSE); nrow(InstEval) },
  lmer = seconds(lmer(five_factors, InstEval)),
  glmmTMB = seconds(glmmTMB::glmmTMB(five_factors, InstEval, control = glmmTMB::glmmTMBControl(parallel = as.integer(arguments[2])))),
  holdout = {
    test <- read.csv(arguments[3])
    fit <- lmer(five_factors, read.csv(arguments[2]), control = lmerControl(calc.derivs = FALSE))
    sqrt(mean((test$y - predict(fit, test, allow.new.levels = TRUE))^2))
  },
  brms = run_brms(arguments[2], arguments[3], arguments[4], arguments[5])
)
cat("\n", format(figures, digits = 10), "\n")
