"""A chain decodes from its ends inward, at a load between G_s and G_conv."""

import symccpr as sc

ax = sc.plot_wave(sc.evolve(sc.CPR("x^3"), 0.9, stages=40, window=3))
sc.save_figure(ax, "wave.png")
