
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'hllc' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'hllc'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'hllc' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('count', 'count', [CompletionResultType]::ParameterValue, 'Count distinct values in files or a pipe')
            [CompletionResult]::new('sketch', 'sketch', [CompletionResultType]::ParameterValue, 'Save one sketch for each group and column')
            [CompletionResult]::new('estimate', 'estimate', [CompletionResultType]::ParameterValue, 'Count from saved sketches')
            [CompletionResult]::new('merge', 'merge', [CompletionResultType]::ParameterValue, 'Join saved sketches, group by group')
            [CompletionResult]::new('overlap', 'overlap', [CompletionResultType]::ParameterValue, 'Count what two files, or two parts of one, share')
            [CompletionResult]::new('inspect', 'inspect', [CompletionResultType]::ParameterValue, 'Check a sketch file, and say what is in it')
            [CompletionResult]::new('export', 'export', [CompletionResultType]::ParameterValue, 'Write saved sketches in another system''s form')
            [CompletionResult]::new('import', 'import', [CompletionResultType]::ParameterValue, 'Save another system''s sketches as a sketch file')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print a shell''s completion script')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'hllc;count' {
            [CompletionResult]::new('--files-from', '--files-from', [CompletionResultType]::ParameterName, 'Also count the files listed in this one, one on each line or parted by NULs')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--extract', '--extract', [CompletionResultType]::ParameterName, 'Make a column from a part of another, as in ''domain=email~@(.*)''; repeatable')
            [CompletionResult]::new('--null', '--null', [CompletionResultType]::ParameterName, 'Treat this text as empty, such as NA; repeatable')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--input-format', '--input-format', [CompletionResultType]::ParameterName, 'How rows and fields are written')
            [CompletionResult]::new('--pattern', '--pattern', [CompletionResultType]::ParameterName, 'Match each line against a regex, whose named groups are the columns')
            [CompletionResult]::new('--records', '--records', [CompletionResultType]::ParameterName, 'The rows are the objects in the JSON array at this path, such as Records or data.items')
            [CompletionResult]::new('--quote', '--quote', [CompletionResultType]::ParameterName, 'The quote character. Giving it also stops the detection of escapes')
            [CompletionResult]::new('--escape', '--escape', [CompletionResultType]::ParameterName, 'The escape character, such as the backslash that MySQL and PostgreSQL write')
            [CompletionResult]::new('--comment', '--comment', [CompletionResultType]::ParameterName, 'Skip the lines that start with this character')
            [CompletionResult]::new('--skip-lines', '--skip-lines', [CompletionResultType]::ParameterName, 'Skip this many lines at the start of each file; the header is the next row')
            [CompletionResult]::new('--skip-footer', '--skip-footer', [CompletionResultType]::ParameterName, 'Skip this many lines at the end of each file')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis')
            [CompletionResult]::new('--tz', '--tz', [CompletionResultType]::ParameterName, 'The zone of days and hours [default: UTC]')
            [CompletionResult]::new('--input-tz', '--input-tz', [CompletionResultType]::ParameterName, 'The zone of times that have no offset, from which they are converted to --tz')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('--time-format', '--time-format', [CompletionResultType]::ParameterName, 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel')
            [CompletionResult]::new('--year', '--year', [CompletionResultType]::ParameterName, 'For times without a year: that of each file''s first row')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'The first of the hundred years that a year of two digits stands for [default: 1969]')
            [CompletionResult]::new('--decimal-mark', '--decimal-mark', [CompletionResultType]::ParameterName, 'The decimal mark in cells that --where compares as numbers')
            [CompletionResult]::new('--stdin-path', '--stdin-path', [CompletionResultType]::ParameterName, 'Give standard input the partition columns and the @file of this path')
            [CompletionResult]::new('--max-record-size', '--max-record-size', [CompletionResultType]::ParameterName, 'Refuse a longer record, which also stops a quote that never closes')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]')
            [CompletionResult]::new('-p', '-p', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--precision', '--precision', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--hash', '--hash', [CompletionResultType]::ParameterName, 'Hash as this system does, so that sketches can be exchanged with it')
            [CompletionResult]::new('--value-type', '--value-type', [CompletionResultType]::ParameterName, 'The type that the other system has for the values, which decides the bytes it hashes')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--temp-dir', '--temp-dir', [CompletionResultType]::ParameterName, 'Where --exact spills, and a piped Parquet file is copied [default: the system''s temporary directory]')
            [CompletionResult]::new('--every', '--every', [CompletionResultType]::ParameterName, 'Print the counts so far at this interval, such as 2s, for a stream that goes on')
            [CompletionResult]::new('--top', '--top', [CompletionResultType]::ParameterName, 'Keep the N largest counts, largest first')
            [CompletionResult]::new('--window', '--window', [CompletionResultType]::ParameterName, 'Rolling counts over N time buckets; several as in 1,7,30')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only the time buckets from this one on')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only the time buckets up to and including this one')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'table, csv, tsv, json or excel')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--all-cols', '--all-cols', [CompletionResultType]::ParameterName, 'Count every column')
            [CompletionResult]::new('--keep-empty', '--keep-empty', [CompletionResultType]::ParameterName, 'Count empty as one value. Otherwise it is left out, like SQL''s NULL')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Strip blanks around values, keys and filters')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--normalize', '--normalize', [CompletionResultType]::ParameterName, 'Put values, keys and filters in Unicode''s form NFC')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'The first row is data; pick columns by number')
            [CompletionResult]::new('--no-quotes', '--no-quotes', [CompletionResultType]::ParameterName, 'Read quotes as data')
            [CompletionResult]::new('--day-first', '--day-first', [CompletionResultType]::ParameterName, '01/02/2024 is the first of February')
            [CompletionResult]::new('--month-first', '--month-first', [CompletionResultType]::ParameterName, '01/02/2024 is the second of January')
            [CompletionResult]::new('--skip-bad', '--skip-bad', [CompletionResultType]::ParameterName, 'Skip rows with extra fields, bad JSON or an unreadable time, and say how many')
            [CompletionResult]::new('--allow-missing', '--allow-missing', [CompletionResultType]::ParameterName, 'Read a column as empty in the files that lack it')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Make warnings errors, except that of --skip-bad')
            [CompletionResult]::new('--no-mmap', '--no-mmap', [CompletionResultType]::ParameterName, 'Read files instead of mapping them')
            [CompletionResult]::new('--exact', '--exact', [CompletionResultType]::ParameterName, 'The true count instead of an estimate')
            [CompletionResult]::new('--compare', '--compare', [CompletionResultType]::ParameterName, 'Both the estimate and the true count, and the error')
            [CompletionResult]::new('--rows', '--rows', [CompletionResultType]::ParameterName, 'Add how many values and how many rows each count was made of')
            [CompletionResult]::new('--total', '--total', [CompletionResultType]::ParameterName, 'Add a last row for the union of all groups')
            [CompletionResult]::new('--cumulative', '--cumulative', [CompletionResultType]::ParameterName, 'Count each time bucket together with all before it')
            [CompletionResult]::new('--fill', '--fill', [CompletionResultType]::ParameterName, 'Give a row to each time bucket of each group, even if it has no data')
            [CompletionResult]::new('--bounds', '--bounds', [CompletionResultType]::ParameterName, 'Add the 95% bounds')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;sketch' {
            [CompletionResult]::new('--files-from', '--files-from', [CompletionResultType]::ParameterName, 'Also count the files listed in this one, one on each line or parted by NULs')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--extract', '--extract', [CompletionResultType]::ParameterName, 'Make a column from a part of another, as in ''domain=email~@(.*)''; repeatable')
            [CompletionResult]::new('--null', '--null', [CompletionResultType]::ParameterName, 'Treat this text as empty, such as NA; repeatable')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--input-format', '--input-format', [CompletionResultType]::ParameterName, 'How rows and fields are written')
            [CompletionResult]::new('--pattern', '--pattern', [CompletionResultType]::ParameterName, 'Match each line against a regex, whose named groups are the columns')
            [CompletionResult]::new('--records', '--records', [CompletionResultType]::ParameterName, 'The rows are the objects in the JSON array at this path, such as Records or data.items')
            [CompletionResult]::new('--quote', '--quote', [CompletionResultType]::ParameterName, 'The quote character. Giving it also stops the detection of escapes')
            [CompletionResult]::new('--escape', '--escape', [CompletionResultType]::ParameterName, 'The escape character, such as the backslash that MySQL and PostgreSQL write')
            [CompletionResult]::new('--comment', '--comment', [CompletionResultType]::ParameterName, 'Skip the lines that start with this character')
            [CompletionResult]::new('--skip-lines', '--skip-lines', [CompletionResultType]::ParameterName, 'Skip this many lines at the start of each file; the header is the next row')
            [CompletionResult]::new('--skip-footer', '--skip-footer', [CompletionResultType]::ParameterName, 'Skip this many lines at the end of each file')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis')
            [CompletionResult]::new('--tz', '--tz', [CompletionResultType]::ParameterName, 'The zone of days and hours [default: UTC]')
            [CompletionResult]::new('--input-tz', '--input-tz', [CompletionResultType]::ParameterName, 'The zone of times that have no offset, from which they are converted to --tz')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('--time-format', '--time-format', [CompletionResultType]::ParameterName, 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel')
            [CompletionResult]::new('--year', '--year', [CompletionResultType]::ParameterName, 'For times without a year: that of each file''s first row')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'The first of the hundred years that a year of two digits stands for [default: 1969]')
            [CompletionResult]::new('--decimal-mark', '--decimal-mark', [CompletionResultType]::ParameterName, 'The decimal mark in cells that --where compares as numbers')
            [CompletionResult]::new('--stdin-path', '--stdin-path', [CompletionResultType]::ParameterName, 'Give standard input the partition columns and the @file of this path')
            [CompletionResult]::new('--max-record-size', '--max-record-size', [CompletionResultType]::ParameterName, 'Refuse a longer record, which also stops a quote that never closes')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]')
            [CompletionResult]::new('-p', '-p', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--precision', '--precision', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--hash', '--hash', [CompletionResultType]::ParameterName, 'Hash as this system does, so that sketches can be exchanged with it')
            [CompletionResult]::new('--value-type', '--value-type', [CompletionResultType]::ParameterName, 'The type that the other system has for the values, which decides the bytes it hashes')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--temp-dir', '--temp-dir', [CompletionResultType]::ParameterName, 'Where --exact spills, and a piped Parquet file is copied [default: the system''s temporary directory]')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--keep', '--keep', [CompletionResultType]::ParameterName, 'Keep only the newest N time buckets of the calendar')
            [CompletionResult]::new('--every', '--every', [CompletionResultType]::ParameterName, 'Save what has been read at this interval, such as 1m, for a stream that goes on')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--all-cols', '--all-cols', [CompletionResultType]::ParameterName, 'Count every column')
            [CompletionResult]::new('--keep-empty', '--keep-empty', [CompletionResultType]::ParameterName, 'Count empty as one value. Otherwise it is left out, like SQL''s NULL')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Strip blanks around values, keys and filters')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--normalize', '--normalize', [CompletionResultType]::ParameterName, 'Put values, keys and filters in Unicode''s form NFC')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'The first row is data; pick columns by number')
            [CompletionResult]::new('--no-quotes', '--no-quotes', [CompletionResultType]::ParameterName, 'Read quotes as data')
            [CompletionResult]::new('--day-first', '--day-first', [CompletionResultType]::ParameterName, '01/02/2024 is the first of February')
            [CompletionResult]::new('--month-first', '--month-first', [CompletionResultType]::ParameterName, '01/02/2024 is the second of January')
            [CompletionResult]::new('--skip-bad', '--skip-bad', [CompletionResultType]::ParameterName, 'Skip rows with extra fields, bad JSON or an unreadable time, and say how many')
            [CompletionResult]::new('--allow-missing', '--allow-missing', [CompletionResultType]::ParameterName, 'Read a column as empty in the files that lack it')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Make warnings errors, except that of --skip-bad')
            [CompletionResult]::new('--no-mmap', '--no-mmap', [CompletionResultType]::ParameterName, 'Read files instead of mapping them')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace OUT even if it is not a sketch file')
            [CompletionResult]::new('--append', '--append', [CompletionResultType]::ParameterName, 'Add to OUT instead of replacing it')
            [CompletionResult]::new('--replace', '--replace', [CompletionResultType]::ParameterName, 'Like --append, but the time buckets of the new data take the place of the stored ones')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;estimate' {
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--top', '--top', [CompletionResultType]::ParameterName, 'Keep the N largest counts, largest first')
            [CompletionResult]::new('--window', '--window', [CompletionResultType]::ParameterName, 'Rolling counts over N time buckets; several as in 1,7,30')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only the time buckets from this one on')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only the time buckets up to and including this one')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'table, csv, tsv, json or excel')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--total', '--total', [CompletionResultType]::ParameterName, 'Add a last row for the union of all groups')
            [CompletionResult]::new('--cumulative', '--cumulative', [CompletionResultType]::ParameterName, 'Count each time bucket together with all before it')
            [CompletionResult]::new('--fill', '--fill', [CompletionResultType]::ParameterName, 'Give a row to each time bucket of each group, even if it has no data')
            [CompletionResult]::new('--bounds', '--bounds', [CompletionResultType]::ParameterName, 'Add the 95% bounds')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;merge' {
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--keep', '--keep', [CompletionResultType]::ParameterName, 'Keep only the newest N time buckets of the calendar')
            [CompletionResult]::new('-p', '-p', [CompletionResultType]::ParameterName, 'Fold down to this precision')
            [CompletionResult]::new('--precision', '--precision', [CompletionResultType]::ParameterName, 'Fold down to this precision')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--total', '--total', [CompletionResultType]::ParameterName, 'Join all groups into one')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace OUT even if it is not a sketch file')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;overlap' {
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A column''s name or number; without it, whole lines')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Group by columns, or by a time as in ts:day')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep rows with COL=V, !=, <, >=, ~REGEX or ''COL in A,B''')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--extract', '--extract', [CompletionResultType]::ParameterName, 'Make a column from a part of another, as in ''domain=email~@(.*)''; repeatable')
            [CompletionResult]::new('--null', '--null', [CompletionResultType]::ParameterName, 'Treat this text as empty, such as NA; repeatable')
            [CompletionResult]::new('-d', '-d', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--delimiter', '--delimiter', [CompletionResultType]::ParameterName, 'The field delimiter, such as '';'' or ''\t''')
            [CompletionResult]::new('--input-format', '--input-format', [CompletionResultType]::ParameterName, 'How rows and fields are written')
            [CompletionResult]::new('--pattern', '--pattern', [CompletionResultType]::ParameterName, 'Match each line against a regex, whose named groups are the columns')
            [CompletionResult]::new('--records', '--records', [CompletionResultType]::ParameterName, 'The rows are the objects in the JSON array at this path, such as Records or data.items')
            [CompletionResult]::new('--quote', '--quote', [CompletionResultType]::ParameterName, 'The quote character. Giving it also stops the detection of escapes')
            [CompletionResult]::new('--escape', '--escape', [CompletionResultType]::ParameterName, 'The escape character, such as the backslash that MySQL and PostgreSQL write')
            [CompletionResult]::new('--comment', '--comment', [CompletionResultType]::ParameterName, 'Skip the lines that start with this character')
            [CompletionResult]::new('--skip-lines', '--skip-lines', [CompletionResultType]::ParameterName, 'Skip this many lines at the start of each file; the header is the next row')
            [CompletionResult]::new('--skip-footer', '--skip-footer', [CompletionResultType]::ParameterName, 'Skip this many lines at the end of each file')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'The text encoding of files without a byte-order mark, such as windows-1252 or shift_jis')
            [CompletionResult]::new('--tz', '--tz', [CompletionResultType]::ParameterName, 'The zone of days and hours [default: UTC]')
            [CompletionResult]::new('--input-tz', '--input-tz', [CompletionResultType]::ParameterName, 'The zone of times that have no offset, from which they are converted to --tz')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('--time-format', '--time-format', [CompletionResultType]::ParameterName, 'How times are written: a strptime format, epoch-s, epoch-ms, epoch-us, epoch-ns, days, filetime, ticks or excel')
            [CompletionResult]::new('--year', '--year', [CompletionResultType]::ParameterName, 'For times without a year: that of each file''s first row')
            [CompletionResult]::new('--century', '--century', [CompletionResultType]::ParameterName, 'The first of the hundred years that a year of two digits stands for [default: 1969]')
            [CompletionResult]::new('--decimal-mark', '--decimal-mark', [CompletionResultType]::ParameterName, 'The decimal mark in cells that --where compares as numbers')
            [CompletionResult]::new('--stdin-path', '--stdin-path', [CompletionResultType]::ParameterName, 'Give standard input the partition columns and the @file of this path')
            [CompletionResult]::new('--max-record-size', '--max-record-size', [CompletionResultType]::ParameterName, 'Refuse a longer record, which also stops a quote that never closes')
            [CompletionResult]::new('--error', '--error', [CompletionResultType]::ParameterName, 'The standard error to stay within, such as 0.005 or 0.5% [default: 0.41%]')
            [CompletionResult]::new('-p', '-p', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--precision', '--precision', [CompletionResultType]::ParameterName, 'Use 2^P registers, from 4 to 21 [default: 16, or that of the system named by --hash]')
            [CompletionResult]::new('--hash', '--hash', [CompletionResultType]::ParameterName, 'Hash as this system does, so that sketches can be exchanged with it')
            [CompletionResult]::new('--value-type', '--value-type', [CompletionResultType]::ParameterName, 'The type that the other system has for the values, which decides the bytes it hashes')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--temp-dir', '--temp-dir', [CompletionResultType]::ParameterName, 'Where --exact spills, and a piped Parquet file is copied [default: the system''s temporary directory]')
            [CompletionResult]::new('--col-b', '--col-b', [CompletionResultType]::ParameterName, 'The second side''s column, if it is not that of --col')
            [CompletionResult]::new('--where-a', '--where-a', [CompletionResultType]::ParameterName, 'Like --where, for the first side only; also --where-b')
            [CompletionResult]::new('--where-b', '--where-b', [CompletionResultType]::ParameterName, 'Like --where, for the second side only')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'table, csv, tsv, json or excel')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--all-cols', '--all-cols', [CompletionResultType]::ParameterName, 'Count every column')
            [CompletionResult]::new('--keep-empty', '--keep-empty', [CompletionResultType]::ParameterName, 'Count empty as one value. Otherwise it is left out, like SQL''s NULL')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Strip blanks around values, keys and filters')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--normalize', '--normalize', [CompletionResultType]::ParameterName, 'Put values, keys and filters in Unicode''s form NFC')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'The first row is data; pick columns by number')
            [CompletionResult]::new('--no-quotes', '--no-quotes', [CompletionResultType]::ParameterName, 'Read quotes as data')
            [CompletionResult]::new('--day-first', '--day-first', [CompletionResultType]::ParameterName, '01/02/2024 is the first of February')
            [CompletionResult]::new('--month-first', '--month-first', [CompletionResultType]::ParameterName, '01/02/2024 is the second of January')
            [CompletionResult]::new('--skip-bad', '--skip-bad', [CompletionResultType]::ParameterName, 'Skip rows with extra fields, bad JSON or an unreadable time, and say how many')
            [CompletionResult]::new('--allow-missing', '--allow-missing', [CompletionResultType]::ParameterName, 'Read a column as empty in the files that lack it')
            [CompletionResult]::new('--strict', '--strict', [CompletionResultType]::ParameterName, 'Make warnings errors, except that of --skip-bad')
            [CompletionResult]::new('--no-mmap', '--no-mmap', [CompletionResultType]::ParameterName, 'Read files instead of mapping them')
            [CompletionResult]::new('--exact', '--exact', [CompletionResultType]::ParameterName, 'The true counts, if both sides are data')
            [CompletionResult]::new('--bounds', '--bounds', [CompletionResultType]::ParameterName, 'Add the 95% bounds')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;inspect' {
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'text or json')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;export' {
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'postgres, redis, starrocks, doris or datasketches')
            [CompletionResult]::new('-p', '-p', [CompletionResultType]::ParameterName, 'Fold down to this precision')
            [CompletionResult]::new('--precision', '--precision', [CompletionResultType]::ParameterName, 'Fold down to this precision')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A saved column; repeatable [default: all]')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'Keep a saved key, or coarsen a time as in ts:month')
            [CompletionResult]::new('--or', '--or', [CompletionResultType]::ParameterName, 'Start another set of conditions: -w a=1 -w b=2 --or c=3 is (a and b) or c')
            [CompletionResult]::new('--week-start', '--week-start', [CompletionResultType]::ParameterName, 'The first day of ts:week and ts:weekday, such as sunday')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--where', '--where', [CompletionResultType]::ParameterName, 'Keep groups with KEY=V, !=, <, ~REGEX or ''KEY in A,B''')
            [CompletionResult]::new('--key-prefix', '--key-prefix', [CompletionResultType]::ParameterName, 'Start each key with this [default: hllc:]')
            [CompletionResult]::new('--regwidth', '--regwidth', [CompletionResultType]::ParameterName, 'The bits per register, from 1 to 5 [default: 5]')
            [CompletionResult]::new('--expthresh', '--expthresh', [CompletionResultType]::ParameterName, 'The most hashes to list: -1 for automatic, 0, or a power of two [default: -1]')
            [CompletionResult]::new('--sparseon', '--sparseon', [CompletionResultType]::ParameterName, 'Whether the sparse form may be used: 1 or 0 [default: 1]')
            [CompletionResult]::new('--memory', '--memory', [CompletionResultType]::ParameterName, 'The memory to stay within, such as 512M [default: half of what the machine, cgroup or ulimit allows]')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--raw', '--raw', [CompletionResultType]::ParameterName, 'Write one sketch''s bytes and nothing else')
            [CompletionResult]::new('--total', '--total', [CompletionResultType]::ParameterName, 'Join all groups into one')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'Leave out the CSV''s header')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Add to keys that exist, instead of replacing them')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;import' {
            [CompletionResult]::new('--from', '--from', [CompletionResultType]::ParameterName, 'postgres, redis, starrocks, doris or datasketches')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'A field that holds sketches [default: the last]')
            [CompletionResult]::new('--col', '--col', [CompletionResultType]::ParameterName, 'A field that holds sketches [default: the last]')
            [CompletionResult]::new('-b', '-b', [CompletionResultType]::ParameterName, 'A field to keep as a key [default: all others]')
            [CompletionResult]::new('--by', '--by', [CompletionResultType]::ParameterName, 'A field to keep as a key [default: all others]')
            [CompletionResult]::new('--input-format', '--input-format', [CompletionResultType]::ParameterName, 'csv, text or unaligned [default: detected]')
            [CompletionResult]::new('--value-type', '--value-type', [CompletionResultType]::ParameterName, 'The type that the values had')
            [CompletionResult]::new('--tz', '--tz', [CompletionResultType]::ParameterName, 'The zone of the time keys [default: UTC]')
            [CompletionResult]::new('--key-prefix', '--key-prefix', [CompletionResultType]::ParameterName, 'What to strip from the start of Redis keys [default: hllc:]')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'The sketch file to write; - is standard output')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--raw', '--raw', [CompletionResultType]::ParameterName, 'FILE is one sketch''s bytes')
            [CompletionResult]::new('--header', '--header', [CompletionResultType]::ParameterName, 'The first row is a header, even if a name looks like a sketch')
            [CompletionResult]::new('--no-header', '--no-header', [CompletionResultType]::ParameterName, 'The first row is data; pick fields by number')
            [CompletionResult]::new('--column-is-key', '--column-is-key', [CompletionResultType]::ParameterName, 'A field called ''column'' is a key')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Strip blanks around values, keys and filters')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Fold the case of values, keys and filters')
            [CompletionResult]::new('--normalize', '--normalize', [CompletionResultType]::ParameterName, 'Put values, keys and filters in Unicode''s form NFC')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Replace OUT even if it is not a sketch file')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;completions' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;man' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use color')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'Use this many threads; 0, the default, is one for each core. It never changes a result')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only errors on standard error')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say what was detected in each file, and how long the run took')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'hllc;help' {
            [CompletionResult]::new('count', 'count', [CompletionResultType]::ParameterValue, 'Count distinct values in files or a pipe')
            [CompletionResult]::new('sketch', 'sketch', [CompletionResultType]::ParameterValue, 'Save one sketch for each group and column')
            [CompletionResult]::new('estimate', 'estimate', [CompletionResultType]::ParameterValue, 'Count from saved sketches')
            [CompletionResult]::new('merge', 'merge', [CompletionResultType]::ParameterValue, 'Join saved sketches, group by group')
            [CompletionResult]::new('overlap', 'overlap', [CompletionResultType]::ParameterValue, 'Count what two files, or two parts of one, share')
            [CompletionResult]::new('inspect', 'inspect', [CompletionResultType]::ParameterValue, 'Check a sketch file, and say what is in it')
            [CompletionResult]::new('export', 'export', [CompletionResultType]::ParameterValue, 'Write saved sketches in another system''s form')
            [CompletionResult]::new('import', 'import', [CompletionResultType]::ParameterValue, 'Save another system''s sketches as a sketch file')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print a shell''s completion script')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'hllc;help;count' {
            break
        }
        'hllc;help;sketch' {
            break
        }
        'hllc;help;estimate' {
            break
        }
        'hllc;help;merge' {
            break
        }
        'hllc;help;overlap' {
            break
        }
        'hllc;help;inspect' {
            break
        }
        'hllc;help;export' {
            break
        }
        'hllc;help;import' {
            break
        }
        'hllc;help;completions' {
            break
        }
        'hllc;help;man' {
            break
        }
        'hllc;help;help' {
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
