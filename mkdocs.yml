site_name: wormsym
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
extra_css: [site.css]
exclude_docs: tools/
hooks: [docs/tools/pages.py] # writes notebook.md and commands.md
nav:
  - Home: index.md
  - Get started: [ideas.md, tutorial.md, gallery.md, notebook.md, glossary.md]
  - Use your own data: [inputs.md, own-study.md, configuration.md]
  - Run it: [running.md, snakemake.md, schedulers.md, performance.md, upgrading.md]
  - Read the answer: [verdict.md, cohorts.md, outputs.md]
  - Simulate, stimulate and ablate: [simulation.md, experiments.md, track-record.md]
  - Group neurons by wiring: [near-fibers.md, robustness.md, search.md]
  - The four papers: [methods.md, results.md]
  - Reference: [python.md, commands.md, settings.md, architecture.md]
validation: {anchors: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, show_root_full_path: false, heading_level: 3, show_source: false, docstring_section_style: list}
markdown_extensions: [tables, fenced_code]
