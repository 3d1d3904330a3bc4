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


rule instability_table:
    """The thresholds of the circuits (Table 1) and of the study's sweeps, with the fibers that break."""
    input:
        stability=each_source("results/simulation/{source}/stability.h5"),
        sweeps=drive_sweep_files,
    output:
        instability="results/simulation/instability.tsv",
    localrule: True
    params:
        sweeps=drive_sweeps,
        origin="simulated",
    script:
        "../../scripts/simulation/instability.py"


rule simulation_tables:
    """The three tests, for each source of networks."""
    input:
        # The script does not read it, but this released target has always built it.
        instability="results/simulation/instability.tsv",
        test1=each_source("results/simulation/{source}/test1.h5"),
        test2=each_source("results/simulation/{source}/test2.h5"),
        test3=each_source("results/simulation/{source}/test3.h5"),
    output:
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


rule simulated_run:
    """One run of the study's wiring under the currents that the config gives."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
    output:
        recording="results/simulation/runs/{run}/recording.h5",
        table="results/simulation/runs/{run}/recording.tsv",
        findings="results/simulation/runs/{run}/findings.tsv",
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        run=run_entry,
        has_own_neurons=bool(settings["neurons"]),
        settings=uses("seed", "flow.tau", "model", "dynamics.tolerance_mv"),
        origin="simulated",
    script:
        "../../scripts/simulation/run.py"


rule simulated_run_figure:
    """The voltages that move most in a run."""
    input:
        recording="results/simulation/runs/{run}/recording.h5",
    output:
        figures("results/simulation/runs/{run}", "run"),
    params:
        origin="simulated",
    script:
        "../../scripts/simulation/run_figure.py"


rule fiber_sweep:
    """Stability and synchrony of the fibers of the study's wiring, value by value."""
    input:
        connectome="results/data/connectome.h5",
        neurons=outside(study.neurons),
        coloring=outside(sweep_coloring),
    output:
        sweep="results/simulation/sweeps/{sweep}/sweep.h5",
        table="results/simulation/sweeps/{sweep}/sweep.tsv",
        fibers="results/simulation/sweeps/{sweep}/fibers.tsv",
        synchrony="results/simulation/sweeps/{sweep}/synchrony.tsv",
        findings="results/simulation/sweeps/{sweep}/findings.tsv",
    threads: 8
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        sweep=sweep_entry,
        has_own_neurons=bool(settings["neurons"]),
        settings=uses(
            "seed",
            "flow.tau",
            "model",
            "dynamics.tolerance_mv",
            "simulation.protocol",
            "simulation.max_drive_pa",
        ),
        origin="simulated",
    script:
        "../../scripts/simulation/fiber_sweep.py"


rule fiber_sweep_figure:
    """The fibers that break in a sweep, the growth rates and the synchrony."""
    input:
        sweep="results/simulation/sweeps/{sweep}/sweep.h5",
    output:
        figures("results/simulation/sweeps/{sweep}", "sweep"),
    params:
        origin="simulated",
    script:
        "../../scripts/simulation/fiber_sweep_figure.py"


build_only_if(lambda cohort: settings["locomotion"] or drive_sweeps(), "instability_table")
build_only_if(lambda cohort: settings["locomotion"], "simulation_tables", "simulation_figures")
