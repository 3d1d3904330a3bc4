site_name: wormsym
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
extra_css: [site.css]
exclude_docs: tools/
hooks: [docs/tools/pages.py] # writes notebook.md and commands.md
nav:
  - Home: index.md
  - Get started: [running.md, ideas.md, report.md]
  - Repair from recordings: [repair-tutorial.md, own-study.md, robustness.md, search.md]
  - Fibers and dynamics of a graph: [simulation.md, near-fibers.md]
  - An experiment: [experiments.md, track-record.md]
  - The prediction: [tutorial.md, verdict.md, cohorts.md]
  - Running on a cluster: [schedulers.md, snakemake.md, performance.md]
  - Reference:
      - inputs.md
      - configuration.md
      - settings.md
      - outputs.md
      - commands.md
      - python.md
      - notebook.md
      - gallery.md
      - methods.md
      - results.md
      - glossary.md
      - upgrading.md
      - architecture.md
validation: {anchors: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, show_root_full_path: false, heading_level: 3, show_source: false, docstring_section_style: list}
markdown_extensions: [tables, fenced_code]
