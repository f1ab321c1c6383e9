site_name: aligncli
site_dir: build/site
exclude_docs: |
  *.py
  __pycache__/
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - install.md
  - tutorial.md
  - changelog.md
  - Guides:
      - guide/pairs.md
      - guide/mutations.md
      - guide/reads.md
      - guide/differences.md
      - guide/exons.md
      - guide/distances.md
      - guide/dotplot.md
      - guide/msa.md
      - guide/view.md
      - guide/trees.md
      - guide/occurrences.md
      - guide/pcr.md
      - guide/search.md
      - guide/clusters.md
      - guide/genes.md
      - guide/translated.md
      - guide/profiles.md
      - guide/indexing.md
      - guide/reports.md
      - guide/scoring.md
      - guide/pipelines.md
      - guide/other-tools.md
      - guide/teaching.md
  - Reference:
      - reference/options.md
      - reference/columns.md
      - reference/input.md
      - reference/output.md
      - reference/limits.md
      - reference/api.md
      - reference/glossary.md
  - Methods:
      - How pairwise alignment works: methods/pairwise.md
      - methods/splicing.md
      - methods/compare.md
      - methods/msa.md
      - methods/trees.md
      - methods/context.md
      - methods/search.md
      - methods/occurrences.md
      - methods/clustering.md
      - methods/index-file.md
      - benchmarks.md
      - benchmark-commands.md
      - architecture.md
