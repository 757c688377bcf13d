site_name: Frontier Explorer
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: |
  /hooks.py
  __pycache__/
hooks: [docs/hooks.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from another host
extra_css: [site.css]
markdown_extensions: [{toc: {permalink: true}}]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/typed]
          options:
            docstring_style: null
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Start: index.md
  - For planners:
      - planning.md
      - dashboard.md
      - files.md
      - results.md
      - line.md
      - assembly-line.md
  - For researchers:
      - api.md
      - algorithms.md
      - measures.md
      - resequencing.md
      - flowshop.md
      - flexible-flow-line.md
      - buffered-flowshop.md
      - customer-orders.md
      - studies.md
      - benchmarks.md
  - Reference:
      - commands.md
      - reference.md
      - glossary.md
      - examples/index.md
  - For contributors:
      - CONTRIBUTING.md
      - architecture.md
