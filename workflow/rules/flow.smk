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


rule flow_neurons:
    """The layout, the centralities, and the overlaps of communities and roles."""
    input:
        network="results/flow/network.h5",
        neurons=outside(study.neurons),
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        neurons="results/flow/neurons.h5",
        table="results/flow/neurons.tsv",
        overlaps="results/flow/overlaps.tsv",
    group:
        "flow"
    params:
        settings=uses("flow.tau"),
    script:
        "../../scripts/flow/anatomy.py"


rule flow_make_up:
    """The positions and the types of the neurons of each community and role."""
    input:
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        table="results/flow/make-up.tsv",
    group:
        "flow"
    script:
        "../../scripts/flow/make_up.py"


rule pagerank_test:
    """Whether the named neurons have a higher PageRank than the rest."""
    input:
        neurons="results/flow/neurons.h5",
    output:
        table="results/flow/pagerank-test.tsv",
    group:
        "flow"
    params:
        settings=uses("flow.pagerank_test"),
    script:
        "../../scripts/flow/pagerank_test.py"


rule role_links:
    """Each role's links to the named neurons."""
    input:
        network="results/flow/network.h5",
        neurons="results/flow/neurons.h5",
        roles="results/flow/roles.h5",
    output:
        table="results/flow/role-links.tsv",
    group:
        "flow"
    params:
        settings=uses("flow.command_neurons"),
    script:
        "../../scripts/flow/role_links.py"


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


rule community_figures:
    """Counterparts of Figs. 1, 2, 6, S1, S2 and S5, but for the make-up."""
    input:
        network="results/flow/network.h5",
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
        roles="results/flow/roles.h5",
    output:
        figures("results/flow", "communities", "scan", "hierarchy", "roles"),
    resources:
        mem_mb=growing(1000),
    script:
        "../../scripts/flow/figures.py"


rule make_up_figure:
    """Where each community lies, and its types of neurons."""
    input:
        neurons="results/flow/neurons.h5",
        communities="results/flow/communities.h5",
    output:
        figures("results/flow", "make-up"),
    script:
        "../../scripts/flow/make_up_figure.py"


rule stimulus_figures:
    """Counterparts of Figs. 7, 8 and S12."""
    input:
        neurons="results/flow/neurons.h5",
        roles="results/flow/roles.h5",
        propagation="results/flow/propagation.h5",
    output:
        figures("results/flow", "propagation", "responders", "overshoot"),
    resources:
        mem_mb=growing(1000),
    script:
        "../../scripts/flow/stimulus_figures.py"


build_only_if(if_named_for_flow("flow.stimuli"), "propagation", "stimulus_figures")
build_only_if(if_named_for_flow("flow.pagerank_test"), "pagerank_test")
build_only_if(if_named_for_flow("flow.command_neurons"), "role_links")
build_only_if(lambda cohort: study._suitable.flow_has_anatomy(), "flow_make_up", "make_up_figure")
