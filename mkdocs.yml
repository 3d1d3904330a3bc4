site_name: wormsym
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
nav: [index.md, tutorial.md, python.md, running.md, configuration.md, inputs.md, outputs.md, verdict.md,
      robustness.md, search.md, methods.md, results.md, clusters.md, performance.md, architecture.md]
validation: {anchors: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, show_root_full_path: false, heading_level: 3, show_source: false}
markdown_extensions: [tables, fenced_code]
