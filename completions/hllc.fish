# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_hllc_global_optspecs
    string join \n q/quiet v/verbose color= j/threads= anonymous h/help V/version
end

function __fish_hllc_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_hllc_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_hllc_using_subcommand
    set -l cmd (__fish_hllc_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c hllc -n "__fish_hllc_needs_command" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_needs_command" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_needs_command" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_needs_command" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_needs_command" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_needs_command" -s V -l version -d 'Print version'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "count" -d 'Count distinct values in files or a pipe'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "freq" -d 'List values with their exact number of rows, most frequent first'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "retention" -d 'Count how many of each time bucket\'s new values come back'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "sketch" -d 'Save one sketch for each group and column'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "update" -d 'Add what is new to a file of `hllc sketch --track`'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "estimate" -d 'Count from saved sketches'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "merge" -d 'Join saved sketches, group by group'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "plan" -d 'Deal the work of `hllc sketch` into shards, for many machines'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "overlap" -d 'Count what two files, or two parts of one, share'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "inspect" -d 'Check a sketch file, and say what is in it'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "export" -d 'Write saved sketches in another system\'s form'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "import" -d 'Save another system\'s sketches as a sketch file'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "man" -d 'Print the manual page'
complete -c hllc -n "__fish_hllc_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l files-from -d 'Also count the files listed in this one, one on each line or parted by NULs' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand count" -s c -l col -d 'A column or a tuple a,b; repeatable. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -s b -l by -d 'Group by columns, or by ts:hour, :day, :week, :month' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand count" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l every -d 'Print the counts so far at this interval, such as 2s, for a stream that goes on' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l top -d 'Keep the N largest counts, largest first' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l window -d 'Rolling counts over N time buckets, or several: 1,7,30' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l ratio -d 'Add the ratio of two counts, as in paid/all; repeatable. Implies --wide' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l since -d 'Show only the time buckets from this one on' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l until -d 'Show only the time buckets up to and including this one' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l format -d 'table, csv, tsv, json, excel or markdown' -r -f -a "table\t''
csv\t''
tsv\t''
json\t''
excel\t''
markdown\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -l having -d 'Keep the result\'s rows that pass, as in \'rows>1\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l expect -d 'Exit with 3 unless all rows pass, as in distinct=rows' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand count" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand count" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand count" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l exact -d 'The true count instead of an estimate'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l compare -d 'Both the estimate and the true count, and the error'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l new -d 'Split each time bucket\'s count into new and returning'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l rows -d 'Add the numbers of values and rows behind each count'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l total -d 'Add a last row for the union of all groups'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l cumulative -d 'Count each time bucket together with all before it'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l fill -d 'Give a row to each time bucket of each group, even if it has no data'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l wide -d 'Give each count a field instead of a row'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l bounds -d 'Add the 95% bounds'
complete -c hllc -n "__fish_hllc_using_subcommand count" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand count" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand count" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand count" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l files-from -d 'Also count the files listed in this one, one on each line or parted by NULs' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s b -l by -d 'Group by columns, or by ts:hour, :day, :week, :month' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l top -d 'Keep the N most frequent values of each group' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l format -d 'table, csv, tsv, json, excel or markdown' -r -f -a "table\t''
csv\t''
tsv\t''
json\t''
excel\t''
markdown\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l having -d 'Keep the result\'s rows that pass, as in \'rows>1\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l expect -d 'Exit with 3 unless all rows pass, as in distinct=rows' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s c -l col -d 'A column or a tuple a,b. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand freq" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l files-from -d 'Also count the files listed in this one, one on each line or parted by NULs' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s c -l col -d 'A column or a tuple a,b; repeatable. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s b -l by -d 'Group by columns, or by ts:hour, :day, :week, :month' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l format -d 'table, csv, tsv, json, excel or markdown' -r -f -a "table\t''
csv\t''
tsv\t''
json\t''
excel\t''
markdown\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l having -d 'Keep the result\'s rows that pass, as in \'rows>1\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l expect -d 'Exit with 3 unless all rows pass, as in distinct=rows' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l since -d 'Show only the time buckets from this one on' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l until -d 'Show only the time buckets up to and including this one' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l exact -d 'The true counts, however many values there are'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l bounds -d 'Add the 95% bounds'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand retention" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l files-from -d 'Also count the files listed in this one, one on each line or parted by NULs' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s c -l col -d 'A column or a tuple a,b; repeatable. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s b -l by -d 'Group by columns, or by ts:hour, :day, :week, :month' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s o -l output -d 'The sketch file to write; - is standard output' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l keep -d 'Keep only the newest N time buckets of the calendar' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l every -d 'Save what has been read at this interval, such as 1m, for a stream that goes on' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l plan -d 'Take the inputs and flags from this file of `hllc plan`' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l shard -d 'The shard of the plan to read, from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l stream-command -d 'Read each URL by this command, such as \'hdfs dfs -cat\', which gets it as a last word' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l force -d 'Replace OUT even if it is not a sketch file'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l compact -d 'Store large sketches in half the space, without loss'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l append -d 'Add to OUT instead of replacing it'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l track -d 'Store the inputs and flags too, for `hllc update`'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l replace -d 'Like --append, but the time buckets of the new data take the place of the stored ones'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand sketch" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l keep -d 'From now on, keep only the newest N time buckets' -r
complete -c hllc -n "__fish_hllc_using_subcommand update" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand update" -l temp-dir -d 'Where a remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand update" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand update" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand update" -l rebuild -d 'Make it again, from all that its inputs have now'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l compact -d 'From now on, store large sketches in half the space'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l skip-bad -d 'From now on, skip bad rows and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l allow-missing -d 'From now on, take a missing column as empty'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand update" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand update" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand update" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand update" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s c -l col -d 'A saved column; repeatable [default: all]' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s b -l by -d 'Keep a saved key, or coarsen a time as in ts:month' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s w -l where -d 'Keep groups with KEY=V, !=, <, ~REGEX or \'KEY in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l top -d 'Keep the N largest counts, largest first' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l window -d 'Rolling counts over N time buckets, or several: 1,7,30' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l ratio -d 'Add the ratio of two counts, as in paid/all; repeatable. Implies --wide' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l since -d 'Show only the time buckets from this one on' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l until -d 'Show only the time buckets up to and including this one' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l format -d 'table, csv, tsv, json, excel or markdown' -r -f -a "table\t''
csv\t''
tsv\t''
json\t''
excel\t''
markdown\t''"
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l having -d 'Keep the result\'s rows that pass, as in \'rows>1\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l expect -d 'Exit with 3 unless all rows pass, as in distinct=rows' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l total -d 'Add a last row for the union of all groups'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l cumulative -d 'Count each time bucket together with all before it'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l fill -d 'Give a row to each time bucket of each group, even if it has no data'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l wide -d 'Give each count a field instead of a row'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l bounds -d 'Add the 95% bounds'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand estimate" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l plan -d 'Fail unless IN are the parts of all shards of PLAN' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s c -l col -d 'A saved column; repeatable [default: all]' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s b -l by -d 'Keep a saved key, or coarsen a time as in ts:month' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s w -l where -d 'Keep groups with KEY=V, !=, <, ~REGEX or \'KEY in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l keep -d 'Keep only the newest N time buckets of the calendar' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s p -l precision -d 'Fold down to this precision' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s o -l output -d 'The sketch file to write; - is standard output' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l total -d 'Join all groups into one'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l force -d 'Replace OUT even if it is not a sketch file'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l compact -d 'Store large sketches in half the space, without loss'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand merge" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l files-from -d 'Also count the files listed in this one, one on each line or parted by NULs' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s c -l col -d 'A column or a tuple a,b; repeatable. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s b -l by -d 'Group by columns, or by ts:hour, :day, :week, :month' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l stream-command -d 'Read each URL by this command, such as \'hdfs dfs -cat\', which gets it as a last word' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l shards -d 'How many shards to make' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l shard-size -d 'Make more than N if each would have more work than this much plain text, such as 8G' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l cuts -d 'How large files are cut' -r -f -a "guess\t''
scan\t''
none\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s o -l output -d 'The plan to write, as JSON; - is standard output' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l spark-globs -d 'Have globs pick files as Spark\'s do'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l list-on-stdio -d 'For a driver: ask on standard output what is at each URL, and read its answers from standard input'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l force -d 'Replace OUT even if it is not a plan'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand plan" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s c -l col -d 'A column or a tuple a,b; repeatable. Default: each line' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s w -l where -d 'Keep rows by COL=V, !=, <, >=, ~REGEX, !~, \'COL in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l extract -d 'Make a column from a part of another, as in \'domain=email~@(.*)\'; repeatable' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l null -d 'Treat this text as empty, as in --null NA --null n/a' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s d -l delimiter -d 'The field delimiter, such as \';\' or \'\\t\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l input-format -d 'How rows and fields are written' -r -f -a "csv\t'Delimited fields; the delimiter is detected'
tsv\t'Fields delimited by tabs'
lines\t'Each line is one value'
words\t'Lines split at runs of blanks, as awk does'
json\t'An array of JSON objects, or objects one after another; see --records'
jsonl\t'One JSON object on each line; a column is a path such as actor.id'
zeek\t'Zeek\'s tab-separated logs, whose columns #fields names'
w3c\t'IIS and CloudFront logs, whose columns #Fields names'
access\t'Apache\'s and nginx\'s common and combined logs: ip, time, path, status, agent and more'
syslog\t'Traditional, ISO and RFC 5424 syslog: time, host, program, pid, message'
logfmt\t'Pairs such as level=info msg="a b"; a column is a key'"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l pattern -d 'Match each line against a regex, whose named groups are the columns' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l records -d 'The rows are the objects in the JSON array at this path, such as Records or data.items' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l sheet -d 'A workbook\'s sheet, by its name or its number from 1' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l quote -d 'The quote character. Giving it also stops the detection of escapes' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l escape -d 'The escape character, such as the backslash that MySQL and PostgreSQL write' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l comment -d 'Skip the lines that start with this character' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l skip-lines -d 'Skip this many lines at the start of each file; the header is the next row' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l skip-footer -d 'Skip this many lines at the end of each file' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l encoding -d 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l tz -d 'The zone of days and hours [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l input-tz -d 'The zone of times that have no offset, from which they are converted to --tz' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l time-format -d 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l year -d 'For times without a year: that of each file\'s first row' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l century -d 'The first of the hundred years that a year of two digits stands for [default: 1969]' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l decimal-mark -d 'The decimal mark in cells that --where compares as numbers' -r -f -a "dot\t''
comma\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l stdin-path -d 'Give standard input the partition columns and the @file of this path' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l max-record-size -d 'Refuse a longer record, which also stops a quote that never closes' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l error -d 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s p -l precision -d 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l hash -d 'Hash as this system does, so that sketches can be exchanged with it' -r -f -a "xxh3\t''
postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l value-type -d 'The type that the other system has for the values, which decides the bytes it hashes' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l temp-dir -d 'Where --exact spills, and a piped Parquet or remote zip file is copied [default: the system\'s temporary directory]' -r -f -a "(__fish_complete_directories)"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l col-b -d 'The second side\'s column, if it is not that of --col' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l where-a -d 'Like --where, for the first side only; also --where-b' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l where-b -d 'Like --where, for the second side only' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l list -d 'Print the values themselves: only_a, only_b or both' -r -f -a "only_a\t''
only_b\t''
both\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l format -d 'table, csv, tsv, json, excel or markdown' -r -f -a "table\t''
csv\t''
tsv\t''
json\t''
excel\t''
markdown\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l having -d 'Keep the result\'s rows that pass, as in \'rows>1\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l expect -d 'Exit with 3 unless all rows pass, as in distinct=rows' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s b -l by -d 'Compare within groups, by keys that both sides have' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l all-cols -d 'Count every column'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l keep-empty -d 'Count empty as one value. Otherwise it is left out, like SQL\'s NULL'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l no-header -d 'The first row is data; pick columns by number'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l no-quotes -d 'Read quotes as data'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l day-first -d '01/02/2024 is the first of February'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l month-first -d '01/02/2024 is the second of January'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l skip-bad -d 'Skip the rows that cannot be read, and say how many'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l allow-missing -d 'Read a column as empty in the files that lack it'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l strict -d 'Make warnings errors, except that of --skip-bad'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l no-mmap -d 'Read files instead of mapping them'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l exact -d 'The true counts, if both sides are data'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l bounds -d 'Add the 95% bounds'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand overlap" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -l format -d 'text or json' -r -f -a "text\t''
json\t''"
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand inspect" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand export" -l to -d 'postgres, redis, starrocks, doris or datasketches' -r -f -a "postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand export" -s p -l precision -d 'Fold down to this precision' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -s c -l col -d 'A saved column; repeatable [default: all]' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -s b -l by -d 'Keep a saved key, or coarsen a time as in ts:month' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l or -d 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l week-start -d 'The first day of ts:week and ts:weekday, such as sunday' -r -f -a "monday\t''
tuesday\t''
wednesday\t''
thursday\t''
friday\t''
saturday\t''
sunday\t''"
complete -c hllc -n "__fish_hllc_using_subcommand export" -s w -l where -d 'Keep groups with KEY=V, !=, <, ~REGEX or \'KEY in A,B\'' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l key-prefix -d 'Start each key with this [default: hllc:]' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l regwidth -d 'The bits per register, from 1 to 5 [default: 5]' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l expthresh -d 'The most hashes to list: -1 for automatic, 0, or a power of two [default: -1]' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l sparseon -d 'Whether the sparse form may be used: 1 or 0 [default: 1]' -r -f -a "true\t''
false\t''"
complete -c hllc -n "__fish_hllc_using_subcommand export" -l memory -d 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand export" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand export" -l raw -d 'Write one sketch\'s bytes and nothing else'
complete -c hllc -n "__fish_hllc_using_subcommand export" -l total -d 'Join all groups into one'
complete -c hllc -n "__fish_hllc_using_subcommand export" -l no-header -d 'Leave out the CSV\'s header'
complete -c hllc -n "__fish_hllc_using_subcommand export" -l merge -d 'Add to keys that exist, instead of replacing them'
complete -c hllc -n "__fish_hllc_using_subcommand export" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand export" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand export" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand export" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l from -d 'postgres, redis, starrocks, doris or datasketches' -r -f -a "postgres\t''
redis\t''
starrocks\t''
doris\t''
datasketches\t''"
complete -c hllc -n "__fish_hllc_using_subcommand import" -s c -l col -d 'A field that holds sketches [default: the last]' -r
complete -c hllc -n "__fish_hllc_using_subcommand import" -s b -l by -d 'A field to keep as a key [default: all others]' -r
complete -c hllc -n "__fish_hllc_using_subcommand import" -l input-format -d 'csv, text or unaligned [default: detected]' -r -f -a "csv\t''
text\t''
unaligned\t''"
complete -c hllc -n "__fish_hllc_using_subcommand import" -l value-type -d 'The type that the values had' -r -f -a "text\t''
int2\t''
int4\t''
int8\t''
uuid\t''"
complete -c hllc -n "__fish_hllc_using_subcommand import" -l tz -d 'The zone of the time keys [default: UTC]' -r
complete -c hllc -n "__fish_hllc_using_subcommand import" -l key-prefix -d 'What to strip from the start of Redis keys [default: hllc:]' -r
complete -c hllc -n "__fish_hllc_using_subcommand import" -s o -l output -d 'The sketch file to write; - is standard output' -r -F
complete -c hllc -n "__fish_hllc_using_subcommand import" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand import" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand import" -l raw -d 'FILE is one sketch\'s bytes'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l header -d 'The first row is a header, even if a name looks like a sketch'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l no-header -d 'The first row is data; pick fields by number'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l column-is-key -d 'A field called \'column\' is a key'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l normalize -d 'Put values, keys and filters in Unicode\'s form NFC'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l force -d 'Replace OUT even if it is not a sketch file'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l compact -d 'Store large sketches in half the space, without loss'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l trim -d 'Strip blanks around values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand import" -s i -l ignore-case -d 'Fold the case of values, keys and filters'
complete -c hllc -n "__fish_hllc_using_subcommand import" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand import" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand import" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand import" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand completions" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand completions" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand completions" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand completions" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand completions" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand completions" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand man" -l color -d 'When to use color' -r -f -a "auto\t''
always\t''
never\t''"
complete -c hllc -n "__fish_hllc_using_subcommand man" -s j -l threads -d 'Use this many threads; 0, the default, is one for each core. It never changes a result' -r
complete -c hllc -n "__fish_hllc_using_subcommand man" -s q -l quiet -d 'Print only errors on standard error'
complete -c hllc -n "__fish_hllc_using_subcommand man" -s v -l verbose -d 'Say what was detected in each file, and how long the run took'
complete -c hllc -n "__fish_hllc_using_subcommand man" -l anonymous -d 'Read a public bucket without credentials'
complete -c hllc -n "__fish_hllc_using_subcommand man" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "count" -d 'Count distinct values in files or a pipe'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "freq" -d 'List values with their exact number of rows, most frequent first'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "retention" -d 'Count how many of each time bucket\'s new values come back'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "sketch" -d 'Save one sketch for each group and column'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "update" -d 'Add what is new to a file of `hllc sketch --track`'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "estimate" -d 'Count from saved sketches'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "merge" -d 'Join saved sketches, group by group'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "plan" -d 'Deal the work of `hllc sketch` into shards, for many machines'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "overlap" -d 'Count what two files, or two parts of one, share'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "inspect" -d 'Check a sketch file, and say what is in it'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "export" -d 'Write saved sketches in another system\'s form'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "import" -d 'Save another system\'s sketches as a sketch file'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "man" -d 'Print the manual page'
complete -c hllc -n "__fish_hllc_using_subcommand help; and not __fish_seen_subcommand_from count freq retention sketch update estimate merge plan overlap inspect export import completions man help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'

function __hllc_columns
    set -l before (commandline -cp | string collect)
    set -l after (commandline -p | string collect | string sub -s (math (string length -- "$before") + 1))
    HLLC_COMPLETE=fish hllc "$before" "$after" 2>/dev/null | string replace -r -- '^--(col|by|where)=' ''
end
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s c -l col -x -a "(__hllc_columns)"
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s b -l by -x -a "(__hllc_columns)"
complete -c hllc -n "__fish_seen_subcommand_from count sketch estimate merge overlap export" -s w -l where -x -a "(__hllc_columns)"
