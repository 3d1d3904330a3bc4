rule claims:
    """Hold the papers' claims against this run's tables."""
    input:
        claims=bundled("resources/claims.tsv"),
        tables=result_files(".tsv"),
        connectome="results/data/connectome.tsv",
    output:
        ledger="results/claims.tsv",
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        wiring={"connectome": settings["connectome"], "flow": settings["flow"]["network"]},
        code=code("report/claims"),
    script:
        "../../scripts/report/claims.py"


rule provenance:
    """The code, packages, config, seed and input checksums behind the results."""
    input:
        files=user_files,
        results=result_files(".h5", ".tsv", ".png"),
    output:
        record="results/provenance.json",
    log:
        "results/logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        settings=settings,
        cohorts={name: study.differences(name) for name in study.cohorts},
        skipped=skipped,
        code=code("report/provenance"),
    script:
        "../../scripts/report/provenance.py"


rule report_page:
    """The findings, the ledger and every figure on one page."""
    input:
        files=result_files(".tsv", ".graphml", ".png", ".svg"),
        claims="results/claims.tsv",
        provenance="results/provenance.json",
        captions=sorted(
            bundled(f"workflow/report/{path.name}") for path in ROOT.glob("workflow/report/*.rst")
        ),
    output:
        page="results/report.html",
    log:
        "results/logs/report_page.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(600),
        runtime=growing(5),
    params:
        skipped=skipped,
        max_p=settings["selection"]["max_p"],
        code=code("report/page"),
    script:
        "../../scripts/report/page.py"
