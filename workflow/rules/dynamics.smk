TOUCHED_MODEL = {name: f"results/dynamics/{name}.h5" for name in ("model", "neurons", "touch")}


rule whole_model:
    """The neuron model of the whole wiring."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        positions=outside(lambda wildcards: study.optional("positions")),
    output:
        model="results/dynamics/model.h5",
        neurons="results/dynamics/neurons.h5",
    localrule: True
    params:
        settings=uses("model"),
    script:
        "../../scripts/dynamics/model.py"


rule touch:
    """Constant input into the touch neurons: the bifurcation, the cycle and its modes."""
    input:
        model="results/dynamics/model.h5",
        neurons="results/dynamics/neurons.h5",
    output:
        touch="results/dynamics/touch.h5",
        summary="results/dynamics/touch.tsv",
    params:
        settings=uses("dynamics.touch", "dynamics.tolerance_mv"),
        origin="simulated",
    script:
        "../../scripts/dynamics/touch.py"


rule impulses:
    """The dynamic modes of random impulses, on the connectome and on null networks."""
    input:
        **TOUCHED_MODEL,
    output:
        impulses="results/dynamics/impulses.h5",
        modes="results/dynamics/modes.tsv",
        random="results/dynamics/random-modes.tsv",
        tests="results/dynamics/kolmogorov-smirnov.tsv",
    resources:
        runtime=growing(10),
    params:
        settings=uses(
            "seed",
            "dynamics.impulse",
            "dynamics.mode_neurons",
            "dynamics.trials",
            "dynamics.random_modes",
            "dynamics.null_networks",
            "dynamics.null_trials",
        ),
        origin="simulated",
    script:
        "../../scripts/dynamics/impulses.py"


rule readings:
    """How the modes depend on the window, the energy rule, the impulse and the neurons."""
    input:
        **TOUCHED_MODEL,
    output:
        readings="results/dynamics/readings.h5",
        counts="results/dynamics/mode-counts.tsv",
        projections="results/dynamics/projection-readings.tsv",
    params:
        settings=uses("seed", "dynamics.impulse", "dynamics.readings", "dynamics.mode_neurons"),
        origin="simulated",
    script:
        "../../scripts/dynamics/readings.py"


rule waves:
    """A travelling wave into the motor neurons, over wavenumbers and frequencies."""
    input:
        **TOUCHED_MODEL,
    output:
        waves="results/dynamics/waves.h5",
        table="results/dynamics/waves.tsv",
    params:
        settings=uses(
            "dynamics.wave",
            "dynamics.wavenumbers",
            "dynamics.frequencies_hz",
            "dynamics.mode_neurons",
            "dynamics.tolerance_mv",
        ),
        positions=position_source,
        origin="simulated",
    script:
        "../../scripts/dynamics/waves.py"


rule wave_ablations:
    """The driven cycle of the subcircuits, and with each class removed."""
    input:
        **TOUCHED_MODEL,
    output:
        scan="results/dynamics/ablations.h5",
        table="results/dynamics/ablations.tsv",
    params:
        settings=uses(
            "dynamics.wave",
            "dynamics.circuit",
            "dynamics.ablate_every_class",
            "dynamics.mode_neurons",
            "dynamics.tolerance_mv",
        ),
        positions=position_source,
        origin="simulated",
    script:
        "../../scripts/dynamics/wave_ablations.py"


rule dynamics_figures:
    """Counterparts of Figs. 2 to 7."""
    input:
        touch="results/dynamics/touch.h5",
        impulses="results/dynamics/impulses.h5",
        readings="results/dynamics/readings.h5",
        waves="results/dynamics/waves.h5",
        ablations="results/dynamics/ablations.h5",
    output:
        figures("results/dynamics", "impulse", "touch", "modes", "readings", "waves", "ablations"),
    params:
        origin="simulated",
    script:
        "../../scripts/dynamics/figures.py"


TOUCH_KEYS = ["dynamics.touch.neurons"]
MODE_KEYS = [*TOUCH_KEYS, "dynamics.mode_neurons"]
WAVE_KEYS = [*MODE_KEYS, "dynamics.wave.dorsal", "dynamics.wave.ventral"]
build_only_if(if_named(*TOUCH_KEYS), "touch")
build_only_if(if_named(*MODE_KEYS), "impulses", "readings")
build_only_if(if_named(*WAVE_KEYS), "waves")
build_only_if(if_named(*WAVE_KEYS, "dynamics.circuit"), "wave_ablations", "dynamics_figures")
