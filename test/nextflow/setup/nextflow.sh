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
}
