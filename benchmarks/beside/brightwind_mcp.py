"""brightwind loads a site and a reference, fits 12 sectors and synthesises the long term.

Arguments: site file, its speed column, reference file, its speed and direction columns, and a
cleaning log or the campaign's year. Prints the seconds of the fit and synthesis, and the mean.
"""

import sys
import time

import brightwind

site_file, site_speed, reference_file, speed, direction, extra = sys.argv[1:]
site = brightwind.load_csv(site_file, print_progress=False)
reference = brightwind.load_csv(reference_file, print_progress=False)
site = site.loc[extra] if extra.isdigit() else brightwind.apply_cleaning(site, extra)

started = time.perf_counter()
model = brightwind.Correl.OrdinaryLeastSquares(
    reference[speed], site[site_speed], "1h", ref_dir=reference[direction], sectors=12
)
model.run(show_params=False)
mean_ms = model.synthesize().mean().iloc[0]
print(time.perf_counter() - started, mean_ms)
