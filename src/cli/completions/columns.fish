
function __hllc_columns
    set -l before (commandline -cp | string collect)
    set -l after (commandline -p | string collect | string sub -s (math (string length -- "$before") + 1))
    HLLC_COMPLETE=fish hllc "$before" "$after" 2>/dev/null | string replace -r -- '^--(col|by|where)=' ''
end
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s c -l col -x -a "(__hllc_columns)"
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s b -l by -x -a "(__hllc_columns)"
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s w -l where -x -a "(__hllc_columns)"
