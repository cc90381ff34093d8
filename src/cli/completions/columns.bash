
_hllc_with_columns() {
    local names name
    if names=$(HLLC_COMPLETE=bash hllc "${COMP_LINE:0:COMP_POINT}" "${COMP_LINE:COMP_POINT}" "$2" 2>/dev/null); then
        compopt +o default +o bashdefault -o nospace 2>/dev/null
        COMPREPLY=()
        while IFS= read -r name; do
            [[ -z $name ]] || COMPREPLY+=("$name")
        done <<<"$names"
    else
        _hllc "$@"
    fi
}
