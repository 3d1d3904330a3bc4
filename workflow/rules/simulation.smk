rule stability:
    """Eigenvalues against the drive, and the drive at which the equilibrium turns unstable."""
    input:
        networks="results/symmetry/{source}/networks.h5",
        neurons=outside(study.neurons),
    output:
        stability="results/simulation/{source}/stability.h5",
    params:
        settings=uses("model", "simulation.max_drive_pa", locomotion=INPUT_KEYS),
        origin="simulated",
    script:
        "../../scripts/simulation/stability.py"


rule simulation_test:
    """Test 1 (no stimulus), 2 (driven near the threshold) or 3 (noise on the weights)."""
    input:
        networks="results/symmetry/{source}/networks.h5",
        neurons=outside(study.neurons),
    output:
        sweep="results/simulation/{source}/test{test}.h5",
    priority: 1
    resources:
        runtime=growing(20),
    params:
        settings=uses(
            "seed",
            "model",
            "simulation.protocol",
            "simulation.weak_drive",
            "simulation.max_drive_pa",
            "simulation.test{test}",
            locomotion=INPUT_KEYS,
        ),
        origin="simulated",
    script:
        "../../scripts/simulation/sweep.py"


rule simulation_tables:
    """Table 1 and the three tests, for each source of networks."""
    input:
        stability=each_source("results/simulation/{source}/stability.h5"),
        test1=each_source("results/simulation/{source}/test1.h5"),
        test2=each_source("results/simulation/{source}/test2.h5"),
        test3=each_source("results/simulation/{source}/test3.h5"),
    output:
        instability="results/simulation/instability.tsv",
        test1="results/simulation/test1.tsv",
        test2="results/simulation/test2.tsv",
        test3="results/simulation/test3.tsv",
    localrule: True
    params:
        origin="simulated",
    script:
        "../../scripts/simulation/tables.py"


rule simulation_figures:
    """Counterparts of Figs. 11 to 17, of the published networks if they are at hand."""
    input:
        stability=each_source("results/simulation/{source}/stability.h5"),
        test1=each_source("results/simulation/{source}/test1.h5"),
        test2=each_source("results/simulation/{source}/test2.h5"),
        test3=each_source("results/simulation/{source}/test3.h5"),
    output:
        figures("results/simulation", "resting", "driven", "traces", "stability", "noise"),
    params:
        origin="simulated",
    script:
        "../../scripts/simulation/figures.py"


build_only_if(lambda cohort: settings["locomotion"], "simulation_tables", "simulation_figures")
