name: rameau-skos validate
description: Check RAMEAU place authorities, or any SKOS, against their rules
inputs:
  paths:
    description: The files or folders to check together, one a line
    required: true
  authorities:
    description: Check the paths as drafts against these records, RDF or releases, one a line
  baseline:
    description: A file of findings to accept
  fail-on:
    description: The least severity that fails the step (violation, warning, info or never)
  report:
    description: A file for the report, whose extension gives the format. By default, the log.
  lang:
    description: The language, en or fr
  config:
    description: The settings, if they are not in rameau-skos.toml
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: "3.12"
        # The later steps of the job keep their own Python.
        update-environment: false
    - shell: bash
      # Inputs come through the environment, so that the shell never reads one as code.
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_AUTHORITIES: ${{ inputs.authorities }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_REPORT: ${{ inputs.report }}
        INPUT_LANG: ${{ inputs.lang }}
        INPUT_CONFIG: ${{ inputs.config }}
      run: |
        arguments=()
        # Each line of $2 that is not blank becomes one argument, with $1 before it.
        add() {
          while read -r line; do
            line=${line%$'\r'}
            if [ -n "$line" ]; then arguments+=("$1$line"); fi
          done <<< "$2"
        }
        add --authorities= "$INPUT_AUTHORITIES"
        add --baseline= "$INPUT_BASELINE"
        add --fail-on= "$INPUT_FAIL_ON"
        add --output= "$INPUT_REPORT"
        add --lang= "$INPUT_LANG"
        add --config= "$INPUT_CONFIG"
        arguments+=(--)
        add "" "$INPUT_PATHS"
        # In a container or on a self-hosted runner, this Python does not find its own library.
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        "$PYTHON" "$GITHUB_ACTION_PATH/bootstrap.py" rameau-skos validate "${arguments[@]}"
