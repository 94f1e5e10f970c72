# Prints the CPU seconds that ninetails' detector takes for a tail. Each line of the file is one.
tails <- lapply(strsplit(readLines(commandArgs(trailingOnly = TRUE)[1]), " "), as.numeric)
detect <- ninetails::filter_signal_by_threshold
invisible(detect(tails[[1]]))
spent <- system.time(for (tail in tails) detect(tail))
cat((spent[["user.self"]] + spent[["sys.self"]]) / length(tails))
