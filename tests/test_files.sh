#!/bin/sh
# What the command says about files is true, and it loses no work.
. tests/tap.sh

# Usage: refused WORDS ARGUMENT...
refused() {
    words=$1
    shift
    exits 2 mandelroots "$@"
    grep -qF -- "$words" err
}

no_row_passes_for_a_title() {
    for header in 're im radius period' '# re im radius period'; do
        for row in '7 0 1e-19 2 bad' 'bad 7 0 1e-19 2' '7 0 1e-19' 'seven'; do
            printf '%s\n' "$header" "$row" '-1 0 1e-19 2' >t.txt
            refused 'line 2' verify t.txt -k 1
        done
    done
    printf 'root,root,radius,period\n7,-1,1e-19,2\n' >t.csv
    refused 'two columns' verify t.csv -k 1
    refused 'two columns' refine t.csv -k 1
    for text in '7 0 bad\n-1 0' '7,0,bad\n-1,0' 're im\n7 0 bad\n-1 0' 're im\nbad\n-1 0' \
        '7+0k\n-1+0i' '1.5x 0\n-1 0'; do
        printf '%b\n' "$text" >t.txt
        refused ', line ' refine t.txt -k 1
    done
}

titles_are_quoted() {
    printf 'Roots of p_1\n# a remark\n\nre,im,radius,period\n-1,0,1e-19,2\n' >t.csv
    for command in verify refine sep; do
        exits 0 mandelroots $command t.csv -k 1
        grep -q "title: 'Roots of p_1'" out
    done
    exits 0 mandelroots verify t.csv -k 1 --json
    json '(.notes | length) == 1 and (.notes[0] | contains("Roots of p_1"))'
}

an_option_that_contradicts_the_file_is_refused() {
    mandelroots solve --family periodic --c i -k 3 -o t.mrt
    for command in verify sep refine 'plot roots -o t.png'; do
        for option in '--family mandelbrot' '-k 4' '--period 3' '--family periodic --c 1'; do
            # shellcheck disable=SC2086
            refused 'another polynomial' $command t.mrt $option
        done
    done
    exits 0 mandelroots verify t.mrt --family periodic
}

not_proved_real_is_not_proved_not_real() {
    exits 0 mandelroots sep --family periodic --c 1/4 -k 3
    lacks 'not on the real axis' out
    # Every root is real, and no proof from a complex constant shows it.
    exits 0 mandelroots sep --family custom --p0 'i*(x^2-2)' --step p -k 1 --json
    json '.pair_is_not_real == false'
    exits 0 mandelroots sep --family custom --p0 'x^2+1' --step p -k 1
    grep -q 'not on the real axis' out
}

verify_finds_the_polynomial() {
    for options in '-k 5' '--period 6' '-k 4'; do
        # shellcheck disable=SC2086
        mandelroots solve $options -o t.csv
        exits 0 mandelroots verify t.csv
        grep -q -- "name $options," out
        exits 1 mandelroots verify t.csv -k 7
        grep -q -- "suggest $options;" err
    done
    mandelroots solve --family misiurewicz --preperiod 3 --period 2 -o t.csv
    exits 0 mandelroots verify t.csv --json
    json '.preperiod == 3 and .period == 2'
    exits 0 mandelroots sep --family misiurewicz --preperiod 3 --period 2
    grep -q 'roots of exact preperiod 3 and period 2 of' out
    sed '$s/,3,2$/,4,2/' t.csv >false.csv
    exits 1 mandelroots verify false.csv
    echo '[-1.0]' >list.txt
    refused 'refine can turn it into one' verify list.txt
}

# Usage: partly ROOTS ARGUMENT...
partly() {
    roots=$1
    shift
    exits 0 mandelroots verify "$@" --partial --json
    json ".certified and .complete == false and .sep == null and .roots == $roots"
}

our_own_selections_are_partial_tables() {
    mandelroots solve -k 8 -o t.mrt
    mandelroots export t.mrt --half -o half.csv
    partly 142 half.csv --prover fast
    exits 0 mandelroots verify half.csv -k 8 --partial
    grep -q '^Not claimed: that the table is complete' out
    exits 1 mandelroots verify half.csv -k 8
    grep -q 'give --partial' err
    mandelroots real -k 9 -o real.mrt
    partly 55 real.mrt
    mandelroots real -k 100 --first 5 >real.csv
    partly 5 real.csv
    mandelroots root --period 300 --near -2 >root.csv
    partly 1 root.csv --period 300
    mandelroots root --preperiod 4 --period 1 --near -0.1+0.96i >root.csv
    partly 1 root.csv
    mandelroots solve --family periodic --c 1/4 -k 2 -o multiple.csv
    partly 4 multiple.csv --family periodic --c 1/4
    printf 're,im,radius,period\n-1,0,0,2\n' >exact.csv
    partly 1 exact.csv -k 3
}

a_partial_table_is_refused_for_any_false_row() {
    header=re,im,radius,period
    # Two roots in one disk, of the same period and of another; no root; a false period; an overlap.
    for rows in '-1.92,0,0.08,5:4' '-1.15,0,0.2,2:3' '-1.5,0,1e-19,5:4' '-1,0,1e-19,4:3' \
        '-1,0,1e-9,2\n-1,1e-10,1e-9,2:3'; do
        printf '%b\n' $header "${rows%:*}" >t.csv
        exits 1 mandelroots verify t.csv --partial -k "${rows#*:}"
    done
    printf '%s\n' $header,multiplicity 0.5,0,1e-19,1,1 >t.csv
    exits 1 mandelroots verify t.csv --partial --family periodic --c 1/4 -k 1
    # The disk does hold a double root, and a third root beside it.
    printf '%s\n' re,im,radius,multiplicity 1,0,0.5,2 >t.csv
    exits 1 mandelroots verify t.csv --partial --family custom --p0 '(x-1)^2*(x-1.4)' --step p -k 1
    grep -q 'hold only the roots that it claims' err
    exits 0 mandelroots verify t.csv --partial --family custom --p0 '(x-1)^2*(x-9)' --step p -k 1
}

what_a_list_holds_beside_the_roots_is_named() {
    { mandelroots solve -k 5 -o - && mandelroots solve -k 3 -o - | grep ',4$' && echo 0,0,1,1; } >t.csv
    exits 0 mandelroots refine t.csv --period 6 --json
    json '.rows_read == 38 and .rows_zero == 1 and .rows_other_periods == 10 and
        .rows_merged == 0 and .roots_added == 0'
    exits 0 mandelroots refine t.csv -k 5
    grep -q '1 at the centre 0' out
    grep -q '6 of other periods' out
    echo '[-1.7549, 0, -0.1226, 0.7449, -0.1226, -0.7449]' >list.txt
    exits 0 mandelroots refine list.txt -k 2
    grep -q 'note .*--read-as pairs' out
    mandelroots solve -k 6 -o - | sed 1d | cut -d, -f1,2 | paste -sd, >long.txt
    refused '--read-as pairs' refine long.txt -k 6
    exits 0 mandelroots refine list.txt -k 2 --read-as pairs --json
    json '.rows_read == 3 and .roots_added == 0'
}

complex_numbers_have_many_spellings() {
    mandelroots root --near -0.1226+0.7449i >row
    mandelroots solve --family periodic --c -0.1226+0.7449i -k 3 -o t.mrt
    for z in -0.1226,0.7449 '(-0.1226, 0.7449)' '{x -> -0.1226 + 0.7449 I}' '0.7449*%i-0.1226'; do
        mandelroots root --near "$z" | cmp - row
        mandelroots verify t.mrt --family periodic --c "$z"
    done
    refused 'decimal comma' root --near -1,75
    refused 'decimal comma' solve --family periodic --c 0,25 -k 3
}

help_lists_only_what_applies() {
    for command in real root gamma; do
        mandelroots $command --help >out
        lacks 'periodic\|--prover' out
    done
    mandelroots real -k 3 --family mandelbrot --prover fast
}

a_resumed_range_skips_what_is_finished() {
    # A file in the place of its folder stops the range at k = 6.
    mkdir saved
    : >saved/k6
    exits 3 mandelroots solve -k 4..7 --checkpoint saved --json
    [ "$(find saved -mindepth 1 -type d)" = '' ]
    mv out first
    rm saved/k6
    echo harm >>saved/k5.report
    exits 0 mandelroots solve -k 4..7 --checkpoint saved --json --threads 1
    [ "$(jq -r '.k, .resumed' out | xargs)" = '4 true 5 false 6 false 7 false' ]
    [ "$(jq .seconds out | head -n 1)" = "$(jq .seconds first | head -n 1)" ]
    rmdir saved

    mkdir saved
    : >saved/period5
    exits 3 mandelroots sep --period 3..5 --checkpoint saved --json
    rm saved/period5
    exits 0 mandelroots sep --period 3..5 --checkpoint saved --json --digits 30
    json '.certificate | .digits == 30 and .resumed == false'
    [ "$(jq -r .certificate.roots out | xargs)" = '3 6 15' ]
    rmdir saved
}

a_dangling_link_is_written_through() {
    mkdir a b
    ln -s ../b/second.csv a/first.csv
    ln -s t.csv b/second.csv
    exits 0 mandelroots solve -k 3 -o a/first.csv
    [ -L a/first.csv ] && [ -L b/second.csv ]
    holds_only b/t.csv
    ln -s absent/t.csv nowhere.csv
    refused 'cannot write nowhere.csv' solve -k 3 -o nowhere.csv
}

has_ended() {
    ! kill -0 "$1" || grep -q '^State:.*Z' "/proc/$1/status"
}

# Usage: one_signal_ends ARGUMENT... The pipe is open, and nobody reads or writes it.
one_signal_ends() {
    # shellcheck disable=SC2086,SC2094
    ${EMULATOR:-} "$programs/mandelroots" "$@" <pipe >pipe 2>err &
    await grep -q '^\[' err
    sleep 0.3
    kill -INT $!
    await has_ended $!
    status=0
    wait $! || status=$?
    [ $status -eq 130 ]
    grep -q interrupted err
    rm err
}

the_first_signal_ends_the_wait_for_a_pipe() {
    mandelroots solve -k 15 --prover fast -o t.mrt
    mkfifo pipe silent
    exec 3<>pipe
    one_signal_ends verify - -k 3
    one_signal_ends refine silent -k 3
    one_signal_ends solve -k 12 -o -
    one_signal_ends export t.mrt --threads 3 -o -
    one_signal_ends real -k 16 --threads 3 -o -
}

a_pipe_is_copied_to_the_scratch_folder() {
    mandelroots solve -k 3 -o - | exits 0 mandelroots verify - -k 3 --scratch .
    mandelroots solve -k 3 -o t.csv
    # shellcheck disable=SC2002 # a pipe is wanted
    cat t.csv | exits 3 mandelroots verify - -k 3 --scratch absent
    grep -q 'temporary copy of standard input in absent' err
}

a_table_of_another_family_or_type_is_named() {
    mandelroots solve --family misiurewicz --preperiod 4 --period 2 -o type.csv
    for preperiod in 2 3 5 9; do
        exits 2 mandelroots refine type.csv --family misiurewicz --preperiod $preperiod --period 3
        grep -q "fits preperiod 4 and period 2, not $preperiod and 3" err
    done
    box=-1,0,1,1.5
    mandelroots solve --family misiurewicz --preperiod 4 --period 2 --box $box -o window.csv
    exits 2 mandelroots verify window.csv --box $box
    grep -q 'and the options of any family' err
    exits 1 mandelroots verify window.csv --period 2 --box $box
    grep -q 'the first row has the preperiod 4' err
    mandelroots solve -k 6 --family periodic --c i -o points.csv
    exits 1 mandelroots verify points.csv -k 6
    grep -q 'suggests that --family is missing' err
    exits 1 mandelroots verify points.csv -k 6 --box $box
    grep -q 'suggests that --family is missing' err
    exits 1 mandelroots verify points.csv -k 6 --family periodic --c 1
    lacks 'is missing; as it is' err
}

check no_row_passes_for_a_title titles_are_quoted an_option_that_contradicts_the_file_is_refused \
    verify_finds_the_polynomial what_a_list_holds_beside_the_roots_is_named \
    our_own_selections_are_partial_tables a_partial_table_is_refused_for_any_false_row \
    complex_numbers_have_many_spellings help_lists_only_what_applies \
    not_proved_real_is_not_proved_not_real a_resumed_range_skips_what_is_finished \
    a_dangling_link_is_written_through the_first_signal_ends_the_wait_for_a_pipe \
    a_pipe_is_copied_to_the_scratch_folder a_table_of_another_family_or_type_is_named
