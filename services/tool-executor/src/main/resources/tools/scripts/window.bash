# window FILE FIRST_LINE LINES LINE_BYTES MAX_BYTES [WIDE_ENCODING]
# Prints how many lines a large file has, and then some of them, each cut to LINE_BYTES.

file=$1 encoding=$6

text() {
  if [[ $encoding ]]; then iconv -c -f "$encoding" -t UTF-8; else cat; fi <"$file"
}

export LC_ALL=C
[[ -z $encoding ]] || type -P iconv >/dev/null || fail "it is in $encoding, and iconv is missing."
lines=$(text | wc -l)
# A last line without a line end counts too.
[[ $(tail -c 4 <"$file" | tr -d '\0' | tail -c 1) ]] && lines=$((lines + 1))
printf '%s\0' "$lines"
text | tail -n "+$2" | head -n "$3" | cut -b "1-$4" | head -c "$5"
