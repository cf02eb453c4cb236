"""One class: as the frame grows, the simulated loss approaches density evolution, which jumps at G_s."""

import symccpr as sc

irsa = sc.CPR("0.5x^2 + 0.28x^3 + 0.22x^8")
ax = None
for slots, frames in ((200, 2000), (2000, 200), (20_000, 50)):
    result = sc.simulate(irsa, "0.7,0.725,...,1", slots=slots, frames=frames, seed=1)
    ax = sc.plot_waterfall(result, ax, intervals=False)
threshold = float(sc.thresholds(irsa).single)
ax.axvline(threshold, color="0.45", linewidth=0.6, linestyle=":")
ax.text(threshold, 0.08, " $G_s^*$", transform=ax.get_xaxis_transform(), fontsize=8, math_fontfamily="stix")
sc.save_figure(ax, "waterfall.png")
