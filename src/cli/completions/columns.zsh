_hllc() {
    local names before="${words[1,CURRENT-1]} ${(q)${(Q)PREFIX}}" after=" ${words[CURRENT+1,-1]}"
    if names=$(HLLC_COMPLETE=zsh hllc "$before" "$after" 2>/dev/null); then
        compadd -S '' -- ${(f)names}
        return
    fi
