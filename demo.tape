# The loop of filter, read, debug, edit and recheck. Record it from the project's root with
# `vhs demo.tape`, with vdmqc on the PATH. A test plays the same keys and waits for the same screens.
Output docs/demo.gif
Require vdmqc
Require vi
Set Shell bash
Set FontSize 16
Set Width 1280
Set Height 720
Set TypingSpeed 60ms
Env VISUAL "vi"

# Work on a copy, since the demo mends a bug.
Hide
Type 'cp -r examples/library "${copy:=$(mktemp -d)}" && cd "$copy" && clear'
Enter
Show

Type "vdmqc --theme dark library"
Enter
Wait+Screen /done/
Sleep 2s

# Find a failure, and read its values.
Type "/status:failed late"
Enter
Wait+Screen /subtype in daysLate/
Sleep 2s
Enter
Right
Wait+Screen /lent +Day/
Sleep 2s

# Step through the call.
Type "d"
Wait+Screen /Step 1 of/
Sleep 1s
Type@700ms "ss"
Wait+Screen /Step 3 of/
Type "xloan.due - today"
Enter
Wait+Screen /› loan.due - today/
Sleep 1s
Type "f"
Wait+Screen /Failure/
Sleep 2s

# Add the precondition, and save.
Type "e"
Wait+Screen /library.vdmsl"/
Type "$i pre today >= loan.due"
Escape
Type ":wq"
Enter
Wait+Screen /fixed 1, broke 0/
Sleep 2s
Escape
Wait+Screen /Obligations ─/
Sleep 2s
Type "q"
