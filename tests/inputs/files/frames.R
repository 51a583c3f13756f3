# Files for test_r_frames.py. Each CSV holds what R itself shows for the same data.
latin1 <- iconv("Z\u00fcrich", "UTF-8", "latin1")
moments <- c(1331854200, NA, -1, 1341097200)
kinds <- data.frame(
  id = 1:4,
  falling = 4:1,
  whole = c(1L, NA, -3L, 2147483647L),
  real = c(0.1 * 3 * 10, NA, -2.25, 1 / 3),
  flag = c(TRUE, NA, FALSE, TRUE),
  text = c("\u6771\u4eac", NA, latin1, ""),
  level = factor(c("b", NA, latin1, "b"), c("unused", latin1, "b")),
  rank = ordered(c("10", "2", "2", NA)),
  na_level = addNA(factor(c("a", NA, "a", "a"))),
  day = as.Date(c("2012-03-15", NA, "1969-12-31", "1900-02-28")) + 0.5,
  whole_day = structure(c(15000L, NA, -1L, 0L), class = c("IDate", "Date")),
  utc = .POSIXct(moments, "UTC"),
  nairobi = .POSIXct(moments, "Africa/Nairobi"),
  london = .POSIXct(moments, "Europe/London"),
  local = .POSIXct(moments, ""),
  deferred = as.character(c(1L, NA, 123456L, 4L)),
  sorted = sort(c(3, 1, 2, 4)),
  absent = NA
)
for (version in 2:3) {
  for (compress in c("gzip", "bzip2", "xz")) {
    saveRDS(kinds, sprintf("kinds-%s-%d.rds", compress, version), version = version, compress = compress)
    save(kinds, file = sprintf("kinds-%s-%d.RData", compress, version), version = version, compress = compress)
  }
}
saveRDS(kinds, "kinds-plain.RDS", compress = FALSE)
saveRDS(kinds, "kinds-ascii.rds", ascii = TRUE)
saveRDS(structure(kinds, class = c("tbl_df", "tbl", "data.frame")), "kinds-tibble.rds")
pointer <- methods:::.newExternalptr()
saveRDS(structure(kinds, class = c("data.table", "data.frame"), .internal.selfref = pointer), "kinds-table.rds")
shown <- lapply(kinds, function(x) {
  if (inherits(x, c("Date", "POSIXct"))) format(x, "%Y-%m-%d") else enc2utf8(as.character(x))
})
writeLines(
  c(paste(names(shown), collapse = ","), do.call(paste, c(lapply(shown, function(x) replace(x, is.na(x), "")), sep = ","))),
  "kinds.csv", useBytes = TRUE
)

frame <- function(...) structure(list(...), class = "data.frame", row.names = c(NA, -3L))
labelled <- function(x, labels, ...) {
  structure(x, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", typeof(x)))
}
saveRDS(frame(
  code = labelled(c(1, 98, NA), c(yes = 1, "don't know" = 98, tagged = NA)),
  wrapped = labelled(sort(c(3L, 1L, 2L)), c(one = 1L)),
  letter = labelled(c("m", "f", "m"), c(male = "m")),
  spss = labelled(c(1, 9, 97), c(refused = 9), na_values = 9, na_range = c(90, Inf))
), "labelled.rds")
saveRDS(frame(
  id = 1:3, items = list(1, "a", sum), wide = matrix(1:6, 3), inner = data.frame(a = 1:3),
  clock = as.POSIXlt(.POSIXct(1:3, "UTC")), scaled = matrix(c(4, 5, 6)), id = 7:9
), "odd.rds")
saveRDS(frame(
  long = structure(c(5e-324, -0, 1e-323), class = "integer64"),
  month = structure(2012 + c(0, 2, 11) / 12, class = "yearmon"),
  gap = as.difftime(c(1, 2, 3), units = "weeks"),
  native = c("Z\xfcrich", "a", "b")
), "classes.rds")
saveRDS(frame(at = .POSIXct(1:3, "Nowhere/Land"), id = 1:3), "zone.rds")

men <- data.frame(id = 1:2)
women <- data.frame(id = 3:5)
helper <- compiler::cmpfun(function(x) x + 1)
fit <- lm(id ~ 1, women)
save(men, helper, fit, file = "one.rda")
save(men, helper, women, file = "two.rda")
save(helper, file = "none.rda")
saveRDS(list(men, women), "list.rds")
saveRDS(matrix(1:4, 2), "matrix.rds")
saveRDS(fit, "fit.rds")
saveRDS(data.frame(id = numeric(200000)), "large.rds")
saveRDS(structure(list(id = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)), "endless.rds")

printed <- data.frame(count = c(115, 120, 65), row.names = c("0-2 years", "3-5 years", "6+ years"))
saveRDS(printed, "printed.rds")
surveys <- data.frame(n = c(200L, 350L), mean = c(3.5, NA), median = c(NA, 2), row.names = c("A", "B"))
surveys <- cbind(survey = factor(c("Lagos", "Accra")), surveys)
saveRDS(surveys, "surveys.rds")
write.csv(surveys, "surveys.csv", na = "")

set.seed(1)
n <- 200
interview <- as.Date("2012-06-15") + rep(sample(60, n / 2, TRUE), 2)
last_sex <- interview - sample(300, n, TRUE)
records <- data.frame(
  id = rep(1:100, 2), first_sex = last_sex - rpois(n, 400) * rexp(n), last_sex, interview,
  ongoing = sample(c(TRUE, FALSE, NA), n, TRUE, c(5, 5, 1)), type = factor(sample(c("casual", "spouse"), n, TRUE))
)
saveRDS(records, "records.rds")
write.csv(records, "records.csv", row.names = FALSE)
