rule flow_network:
    """Read the network whose flow is analysed."""
    input:
        wiring=outside(FLOW_WIRING),
        names=outside(checked(study.network_names, FLOW_WIRING)),
    output:
        network="results/flow/network.h5",
    localrule: True
    params:
        reading=study.network_reading(FLOW_WIRING),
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
    group:
        "flow"
    resources:
        runtime=growing(10),
    params:
        settings=uses("seed", "flow.tau", "flow.times", "flow.runs", "flow.selection"),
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
    group:
        "flow"
    params:
        settings=uses("seed", "flow.roles", "flow.runs"),
    script:
        "../../scripts/flow/roles.py"


rule propagation:
    """The spread of each stimulus, and its strong responders."""
    input:
        network="results/flow/network.h5",
        neurons=outside(study.neurons),
    output:
        propagation="results/flow/propagation.h5",
        responses="results/flow/responses.tsv",
    params:
        settings=uses("flow.tau", "flow.stimuli", "flow.strong_response"),
    script:
        "../../scripts/flow/propagation.py"


rule flow_anatomy:
    """The layout, centralities, and the make-up of communities and roles."""
    input:
        network="results/flow/network.h5",
        neurons=outside(study.neurons),
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        neurons="results/flow/neurons.h5",
        table="results/flow/neurons.tsv",
        make_up="results/flow/make-up.tsv",
        overlaps="results/flow/overlaps.tsv",
        pagerank="results/flow/pagerank-test.tsv",
        links="results/flow/role-links.tsv",
    group:
        "flow"
    params:
        settings=uses("flow.tau", "flow.pagerank_test", "flow.command_neurons"),
    script:
        "../../scripts/flow/anatomy.py"


rule flow_rivals:
    """Modularity, Infomap and a block model beside the communities, and REGE beside the roles."""
    input:
        network="results/flow/network.h5",
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        table="results/flow/rivals.tsv",
        partitions="results/flow/rival-partitions.tsv",
    resources:
        runtime=growing(10),
    params:
        settings=uses("seed", "flow.runs"),
    script:
        "../../scripts/flow/rivals.py"


rule flow_figures:
    """Counterparts of Figs. 1, 2, 6 to 8, S1, S2, S5 and S12."""
    input:
        network="results/flow/network.h5",
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
        propagation="results/flow/propagation.h5",
    output:
        figures(
            "results/flow",
            "communities",
            "scan",
            "make-up",
            "hierarchy",
            "roles",
            "propagation",
            "responders",
            "overshoot",
        ),
    resources:
        mem_mb=growing(1000),
    script:
        "../../scripts/flow/figures.py"
