# What the file tools' scripts share. Like them, it runs on bash 3.2 and without GNU's tools.

fail() {
  printf '%s\n' "$*" >&2
  exit 1
}

# Sets $path. The workspace answers to /workspace even on a backend that keeps it elsewhere.
locate() {
  case $1 in
    '~' | '~/'*) path=$HOME${1:1} ;;
    /workspace | /workspace/*) path=$TALARIA_WORKSPACE${1#/workspace} ;;
    /*) path=$1 ;;
    *) path=$PWD/$1 ;;
  esac
}

