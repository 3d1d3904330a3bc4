rule flow_network:
    """Read the network whose flow is analysed."""
    input:
        wiring=FLOW_WIRING,
        records=records,
    output:
        network="results/flow/network.h5",
    log:
        "results/logs/flow_network.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        reading=settings["network_reading"],
        content=content(FLOW_WIRING),
        code=code("flow/network"),
    script:
        "../../scripts/flow/network.py"


rule communities:
    """Markov Stability at every time, and the robust partitions."""
    input:
        network="results/flow/network.h5",
    output:
        communities="results/flow/communities.h5",
        partitions="results/flow/partitions.tsv",
        selection="results/flow/selection.tsv",
        scan="results/flow/scan.tsv",
    log:
        "results/logs/communities.log",
    group:
        "flow"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        flow=section("flow", "tau", "times", "runs", "selection"),
        seed=settings["seed"],
        code=code("flow/communities"),
    script:
        "../../scripts/flow/communities.py"


rule roles:
    """Role-based similarity, the roles and the flow between them."""
    input:
        network="results/flow/network.h5",
    output:
        roles="results/flow/roles.h5",
        table="results/flow/roles.tsv",
        flow="results/flow/role-flow.tsv",
    log:
        "results/logs/roles.log",
    group:
        "flow"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        roles=settings["flow"]["roles"],
        runs=settings["flow"]["runs"],
        seed=settings["seed"],
        code=code("flow/roles"),
    script:
        "../../scripts/flow/roles.py"


rule propagation:
    """The spread of each stimulus, and its strong responders."""
    input:
        network="results/flow/network.h5",
    output:
        propagation="results/flow/propagation.h5",
        responses="results/flow/responses.tsv",
    log:
        "results/logs/propagation.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        flow=section("flow", "tau", "stimuli", "strong_response"),
        code=code("flow/propagation"),
    script:
        "../../scripts/flow/propagation.py"


rule flow_anatomy:
    """The layout, centralities, and the make-up of communities and roles."""
    input:
        network="results/flow/network.h5",
        neurons=study.neurons,
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        neurons="results/flow/neurons.h5",
        table="results/flow/neurons.tsv",
        make_up="results/flow/make-up.tsv",
    log:
        "results/logs/flow_anatomy.log",
    group:
        "flow"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        tau=settings["flow"]["tau"],
        content=content(study.neurons),
        code=code("flow/anatomy"),
    script:
        "../../scripts/flow/anatomy.py"


rule flow_figures:
    """Counterparts of Figs. 1, 2, 6 to 8, S1, S2 and S12."""
    input:
        network="results/flow/network.h5",
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
        propagation="results/flow/propagation.h5",
    output:
        figures(
            "results/flow",
            "flow",
            "communities",
            "scan",
            "make-up",
            "roles",
            "propagation",
            "responders",
            "overshoot",
        ),
    log:
        "results/logs/flow_figures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        code=code("flow/figures"),
    script:
        "../../scripts/flow/figures.py"
