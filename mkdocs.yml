# The manual's site. `make docs` builds it into site/ with Zensical, which reads this format.
site_name: reliefsim
site_description: Plan and play out disaster relief with trucks and drones on real streets.

theme:
  font: false  # the reader's own fonts, so that nothing is fetched
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  icon: {logo: lucide/truck}
  favicon: assets/icon.svg

extra:
  # Lets the search run from a folder. Without this copy, the site would fetch one.
  polyfills: [assets/iframe-worker/shim.js]

extra_css: [assets/manual.css]

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            # The public names are defined in these packages.
            preload_modules: [optim, scenarios]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - guides/exercises.md
      - guides/your-town.md
      - guides/access.md
      - guides/replay-and-what-if.md
      - guides/exporting-orders.md
      - guides/comparing-policies.md
      - guides/installing-offline.md
      - guides/python.md
      - guides/adding-a-method.md
  - Reference:
      - reference/scenario-files.md
      - reference/maps-and-hazards.md
      - reference/classes.md
      - reference/site-lists.md
      - reference/inject-lists.md
      - reference/world.md
      - reference/goods-and-sites.md
      - reference/results.md
      - reference/studies.md
      - reference/routing-cases.md
      - reference/commands.md
      - reference/python-api.md
  - Methods:
      - methods/index.md
      - methods/search.md
      - methods/policies.md
      - E-TSPMD: methods/etspmd.md
      - I-VRPD: methods/ivrpd.md
      - VRP-D: methods/vrpd.md
      - DTDC: methods/dtdc.md
      - TDTLP: methods/tdtlp.md
      - methods/exact.md
  - Background:
      - glossary.md
      - realism.md
      - measurements.md
      - architecture.md
