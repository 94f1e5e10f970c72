reports:
  report.html:
    display: foxtail report
  analysis/*.tsv:
    display: Tables of the analysis
  samples/*/*qc.json:
    display: Quality of a sample
  pipeline_info/run.json:
    display: Versions, images and parameters
