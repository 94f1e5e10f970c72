# Runs all of ninetails with one worker, on a summary, a POD5 folder and an output folder.
paths <- commandArgs(trailingOnly = TRUE)
invisible(ninetails::check_tails_dorado_DRS(paths[1], paths[2], num_cores = 1, save_dir = paths[3]))
