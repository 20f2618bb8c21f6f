name: velagate
description: Check KubeVela Applications and definitions, and annotate the lines at fault
branding: {icon: check-circle, color: blue}
inputs:
  paths:
    description: Files and folders to check, one on each line
    default: .
  definitions:
    description: Files, folders or charts of definitions, one on each line, as for -d
    default: ""
  builtins:
    description: Whether to use KubeVela's built-in definitions beside those of `definitions`
    default: "false"
  base:
    description: A git revision against which to check immutable parameters; the checkout must hold it
    default: ""
  only-new:
    description: Whether to pass over the findings that `base` had too
    default: "false"
  kubevela:
    description: The KubeVela release to judge by, in quotes, such as "1.10"
    default: ""
  values:
    description: Files of values for Helm charts and addons, one on each line
    default: ""
  config:
    description: The config file, if it is not .velagate.yaml
    default: ""
  strict:
    description: Whether warnings fail the step
    default: "false"
  sarif:
    description: A file to write a SARIF report to, beside the annotations
    default: ""
runs:
  using: composite
  steps:
    - name: Build velagate
      shell: bash
      working-directory: ${{ github.action_path }}
      run: test -f dist/cli.js || npm ci --include=dev
    - name: Validate
      shell: bash
      # Inputs go through the environment, so that none is ever read as shell code.
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_DEFINITIONS: ${{ inputs.definitions }}
        INPUT_BUILTINS: ${{ inputs.builtins }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_ONLY_NEW: ${{ inputs.only-new }}
        INPUT_KUBEVELA: ${{ inputs.kubevela }}
        INPUT_VALUES: ${{ inputs.values }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_SARIF: ${{ inputs.sarif }}
      run: |
        args=()
        while IFS= read -r line; do [ -z "$line" ] || args+=("--definitions=$line"); done <<< "$INPUT_DEFINITIONS"
        [ "$INPUT_BUILTINS" != true ] || args+=(--builtins)
        [ "$INPUT_STRICT" != true ] || args+=(--strict)
        [ -z "$INPUT_BASE" ] || args+=("--base=$INPUT_BASE")
        [ "$INPUT_ONLY_NEW" != true ] || args+=(--only-new)
        [ -z "$INPUT_KUBEVELA" ] || args+=("--kubevela=$INPUT_KUBEVELA")
        while IFS= read -r line; do [ -z "$line" ] || args+=("--values=$line"); done <<< "$INPUT_VALUES"
        [ -z "$INPUT_CONFIG" ] || args+=("--config=$INPUT_CONFIG")
        args+=(--)
        while IFS= read -r line; do [ -z "$line" ] || args+=("$line"); done <<< "$INPUT_PATHS"
        validate() { node "$GITHUB_ACTION_PATH/dist/cli.js" validate "$@" "${args[@]}"; }
        [ -z "$INPUT_SARIF" ] || validate --output sarif > "$INPUT_SARIF" || true
        validate --output github
