"""A chain with large stages decodes at loads between G_s and its own threshold, where the uncoupled system fails."""

import symccpr as sc

system, loads = sc.CPR("x^3"), "0.78,0.8,...,0.98"
alone = sc.simulate(system, loads, slots=10_000, frames=20, seed=1)
ax = sc.plot_waterfall(alone, label="uncoupled, 10,000 slots", intervals=False)
for slots, frames in ((200, 200), (1000, 60), (10_000, 8)):
    chain = sc.simulate(system, loads, slots=slots, frames=frames, seed=1, stages=12, window=3)
    sc.plot_waterfall(chain, ax, label=f"chain, {slots:,} slots", intervals=False)
marks = {"G_s^*": sc.thresholds(system).single, r"G_\mathrm{chain}": sc.coupled_threshold(system, stages=12, window=3)}
for name, load in marks.items():
    ax.axvline(float(load), color="0.45", linewidth=0.6, linestyle=":")
    ax.text(float(load), 0.6, f" ${name}$", transform=ax.get_xaxis_transform(), fontsize=8, math_fontfamily="stix")
sc.save_figure(ax, "waterfall_chain.png")
