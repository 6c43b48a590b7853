# The checks of scripts/test-wine, which has put the programs into $scratch.

cd "$scratch"
SCREEN=1120x720
DESKTOP_KEY='HKCU\Control Panel\Desktop'

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Waits until a command succeeds.
eventually() {
    local deadline=$((SECONDS + 90))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep 0.5
    done
}

# Whether a part of the screen, given as WIDTH:HEIGHT:X:Y, has vivid green in it.
shows_green() {
    ffmpeg -nostdin -v error -f x11grab -i "$DISPLAY" -frames:v 1 -vf "crop=$1" -f rawvideo -pix_fmt rgb24 - |
        od -An -v -tu1 -w3 | awk '$2 > $1 + 60 && $2 > $3 + 60 { green++ } END { exit green < 50 }'
}

largest_difference() {
    ffmpeg -nostdin -v error -i "$1" -i "$2" -lavfi '[0]format=gbrp[a];[1]format=gbrp[b];[a][b]blend=all_mode=difference' -f rawvideo - |
        od -An -v -tu1 -w1 | awk '$1 > most { most = $1 } END { print most + 0 }'
}

has_ended() { ! kill -0 "$1" 2>/dev/null; }
exits_cleanly() { eventually has_ended "$1" && wait "$1" || fail "it ended with status $?"; }
saver_value() { wine reg query "$DESKTOP_KEY" /v SCRNSAVE.EXE | tr -d '\r' | sed -n 's/.*REG_SZ *//p'; }
export FIDDLEHEAD_LABELS=labels
click() {
    eventually grep -qs " $1$" labels
    sleep 1
    xdotool mousemove $(grep -m1 " $1$" labels | cut -d' ' -f1,2) sleep 1 click 1 sleep 1
}
has_votes() { (($(grep -os '"fitness":1' "$data/data/evolution.json" | wc -l) == $1)); }

Xvfb -displayfd 3 -screen 0 ${SCREEN}x24 -nolisten tcp -noreset 3>display 2>/dev/null &
eventually test -s display
export DISPLAY=:$(<display)
unset WAYLAND_DISPLAY WGPU_BACKEND
wineboot --init 2>/dev/null
# Without a desktop of Wine's own, winit panics over Xvfb's display mode.
wine reg add 'HKCU\Software\Wine\Explorer' /v Desktop /d Test /f >/dev/null
wine reg add 'HKCU\Software\Wine\Explorer\Desktops' /v Test /d $SCREEN /f >/dev/null
wineserver -w
data=$(echo "$WINEPREFIX"/drive_c/users/*/AppData/Roaming)/fiddlehead
mkdir -p "$data/config"
printf 'palette = "001000-20e020" # mine\r\nscenes = ["carpet"]\r\n' >"$data/config/settings.toml"

echo "Both programs have an icon, a version and a manifest, and only the .exe a console"
for program in exe:CUI scr:GUI; do
    x86_64-w64-mingw32-objdump -p "fiddlehead.${program%:*}" >headers
    grep -q "^Subsystem.*Windows ${program#*:}" headers || fail "$program"
    for resource in 0e 10 18; do grep -q "Entry: ID: 0x0000$resource" headers || fail "$program lacks resource $resource"; done
done

echo "DX12 cannot work here: by itself it is explained, and otherwise Vulkan takes over"
WGPU_BACKEND=dx12 wine fiddlehead.exe render fern -o none.png 2>told && fail "DX12 drew"
grep -q 'no graphics adapter was found that works (dx12' told && ! grep -q panicked told || fail "$(<told)"

echo "A render equals Linux's, and replaces an earlier file"
for scene in fern garden monster; do
    wine fiddlehead.exe render $scene --seed 1 --size 320x180 -o 'Lévy (1).png'
    "$linux" render $scene --seed 1 --size 320x180 -o linux.png
    difference=$(largest_difference 'Lévy (1).png' linux.png)
    echo "  $scene differs by $difference of 255"
    # The two systems' sines and powers differ in the last bit, which can move a sample of a curve's limit.
    if [[ $scene == monster ]]; then ((difference <= 2)); else ((difference == 0)); fi || fail $scene
done

echo "A command is quoted for PowerShell, and a missing ffmpeg is explained"
wine fiddlehead.exe list '#scene=monster&angles=45,-45' | grep -q " --set 'angles=45,-45'" || fail quoting
wine fiddlehead.exe render fern -o fern.mp4 2>told && fail "there is an ffmpeg"
grep -q winget told || fail "$(<told)"

echo "/s covers the screen, and a key ends it"
wine fiddlehead.scr /S &
eventually shows_green 100:100:510:60
sleep 2
has_ended $! && fail "it ended by itself"
xdotool key x
exits_cleanly $!

echo "/p plays in the whole of the dialog's window, takes no focus, and ends with it"
wine dialog.exe p >seen &
eventually grep -q child seen
eventually shows_green 300:200:20:20
touch done
exits_cleanly $!
grep -q '^20,20 to 320,220; no focus' seen || fail "$(<seen)"

echo "/c is owned by the dialog, and saves the settings"
rm done
wine dialog.exe c >seen &
eventually grep -q owned seen
eventually shows_green 200:400:300:150
click 'Calm motion'
click OK
eventually grep -q 'calm = true' "$data/config/settings.toml"
grep -q '# mine' "$data/config/settings.toml" || fail "a comment was lost"
touch done
exits_cleanly $!

echo "install and uninstall can be repeated, and put back the earlier saver"
wine reg add "$DESKTOP_KEY" /v SCRNSAVE.EXE /d 'C:\earlier.scr' /f >/dev/null
wine reg query "$DESKTOP_KEY" >before
wine fiddlehead.exe screensaver install | grep 'it was C:\\earlier.scr' >/dev/null || fail install
wine fiddlehead.exe screensaver install | grep 'the screensaver already' >/dev/null || fail "a second install"
installed=$(winepath "$(saver_value)")
x86_64-w64-mingw32-objdump -p "$installed" | grep '^Subsystem.*Windows GUI' >/dev/null || fail "$installed"
wine fiddlehead.exe screensaver uninstall | grep 'back to C:\\earlier.scr' >/dev/null || fail uninstall
wine fiddlehead.exe screensaver uninstall >/dev/null
wine reg query "$DESKTOP_KEY" | diff before - && [[ ! -e $installed ]] || fail "something was left"

echo "A vote survives a restart"
for votes in 1 2; do
    wine fiddlehead.exe evolve --size 640x400 &
    eventually shows_green 600:300:20:80
    xdotool mousemove 300 300 key a
    eventually has_votes $votes
    xdotool key q
    exits_cleanly $!
done
echo "All passed under $(wine --version 2>/dev/null)"
