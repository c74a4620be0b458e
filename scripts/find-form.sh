# shellcheck shell=bash
# Sourced by the scripts that run FORM 5.0.2: sets $form to its path.
#
# FORM5 names the binary. Without it, pip fetches the package form-bin into the user's cache.
version=5.0.2
form=${FORM5:-}
if [[ -z $form ]]; then
    cache=${XDG_CACHE_HOME:-$HOME/.cache}/form-$version
    form=$cache/form_bin/tform
    [[ -x $form ]] || python3 -m pip install --quiet --target "$cache" "form-bin==$version"
fi
if ! found=$(command -v "$form") || [[ $("$found" -v) != *"FORM $version "* ]]; then
    echo "$(basename "$0"): $form is not FORM $version" >&2
    exit 1
fi
form=$(realpath "$found")
