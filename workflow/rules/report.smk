rule claims:
    """Hold the papers' claims against this run's tables."""
    input:
        claims=outside(bundled("resources/claims.tsv")),
        tables=result_files(".tsv", figures=False),
        connectome="results/data/connectome.tsv",
    output:
        ledger="results/claims.tsv",
    localrule: True
    params:
        wiring={"connectome": settings["connectome"], "flow": settings["flow"]["network"]},
        stages=settings["stages"],
    script:
        "../../scripts/report/claims.py"


rule provenance:
    """The code, packages, config, seed and input checksums behind the results."""
    input:
        files=outside(user_files),
        results=result_files(".h5", ".tsv", ".png"),
    output:
        record="results/provenance.json",
        settings="results/settings.tsv",
    localrule: True
    params:
        config=verbatim(settings),
        cohorts=verbatim({name: study.differences(name) for name in study.cohorts}),
        table=verbatim(study.settings_table()),
        skipped=skipped,
    script:
        "../../scripts/report/provenance.py"


rule report_page:
    """The findings, the explorers, every figure and the ledger on one page."""
    input:
        files=result_files(".tsv", ".graphml", ".png", ".svg"),
        explored=explored_files,
        neurons=outside(study.neurons),
        connectome="results/data/connectome.h5",
        second=outside(shown_second_wirings),
        # The papers' claims are about the worm.
        claims=[] if study._suitable.has_no_worm else ["results/claims.tsv"],
        provenance="results/provenance.json",
        settings="results/settings.tsv",
        captions=outside(
            sorted(
                bundled(f"workflow/report/{path.name}")
                for path in ROOT.glob("workflow/report/*.rst")
            )
        ),
    output:
        page="results/report.html",
        methods="results/methods.txt",
    localrule: True
    threads: 8
    params:
        skipped=lambda wildcards: skipped(wildcards) + LEFT,
        cohorts=shown_cohorts,
        own_cohorts=verbatim(study.own_cohorts),
        undirected=settings["network_reading"]["undirected"],
        max_p=settings["selection"]["max_p"],
    script:
        "../../scripts/report/page.py"
