# Readies this shell for $__command, and for __leave to remember what that changes.
exec 2>&1

[[ $__pty == false ]] || __exec_in_pty "$__command"

__leave() {
  local __code=$?
  if [[ -z ${__left-} ]]; then
    __left=true
    [[ $__workdir ]] || printf '%s\n' "$PWD" >|"$__state/cwd"
    # These describe one shell or one waking of the sandbox.
    export -n PWD SHLVL TALARIA_MAX_PROCESSES TALARIA_RUNTIME TALARIA_SANDBOX_ID TALARIA_WORKSPACE
    export -p >|"$__state/exports"
  fi
  return $__code
}

# The trap serves a command that exits, and the call after it one that sets a trap of its own.
trap '{ __leave; } 2>/dev/null' EXIT
