# Puts a `nextflow` on the PATH: the installed one, or else the release that pom.xml names.

set_up_nextflow() {
  command -v nextflow >/dev/null && return
  ensure_command java openjdk-17-jre-headless || return
  local jars
  jars=$cache/nextflow-$(cksum <"$setup/pom.xml" | cut -d' ' -f1)
  if [[ ! -d $jars ]]; then
    ensure_command mvn maven || return
    echo 'Fetching Nextflow with Maven'
    mvn --quiet --batch-mode --file "$setup/pom.xml" dependency:copy-dependencies \
      -DoutputDirectory="$jars.partial" && mv "$jars.partial" "$jars" || return
  fi
  export FOXTAIL_NEXTFLOW_JARS=$jars PATH=$setup/bin:$PATH
  [[ -f $jars/classes.jsa ]] || archive_classes "$jars/classes.jsa"
}

# Java starts sooner from an archive of the classes that a small run loads.
archive_classes() {
  printf '%s\n' 'process A {' 'input: val x' 'output: path "a"' 'script: "touch a"' '}' \
    'workflow { A(channel.of(1).map { x -> x }) }' >"$state/main.nf"
  (cd "$state" && NXF_OFFLINE=true NXF_DISABLE_CHECK_LATEST=true NXF_HOME=$state \
    NXF_OPTS=-XX:ArchiveClassesAtExit=$state/classes.jsa \
    nextflow run main.nf -with-trace -with-report -with-timeline >/dev/null) &&
    mv "$state/classes.jsa" "$1"
}
