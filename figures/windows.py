"""The threshold of a chain rises to G_conv as its window widens."""

import symccpr as sc

ax = sc.plot_windows(sc.table("x^4", stages=40, windows=range(1, 7)))
sc.save_figure(ax, "windows.png")
