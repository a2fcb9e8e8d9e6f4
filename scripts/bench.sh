#!/usr/bin/env bash
# Measures whole runs, "mcxspec load" beside SIPp and wrk, on loopback, and "mcxspec inspect" beside tshark.
# docs/performance.md gives the method.
# Usage: scripts/bench.sh [runs] [subscribe] [fetch] [fanout] [scaling] [inspect]     (default: all)
# MCXSPEC names a binary to use in place of a new build. ROUNDS, FLOWS, RATE, SUBSCRIBERS and CAPTURE_MB change the sizes.
set -euo pipefail
export LC_ALL=C

here=$(cd "$(dirname "$0")" && pwd)
rounds=${ROUNDS:-3} flows=${FLOWS:-20000} rate=${RATE:-5000} subscribers=${SUBSCRIBERS:-100000} capture_mb=${CAPTURE_MB:-1000}
parts=("$@")
((${#parts[@]})) || parts=(runs subscribe fetch fanout scaling inspect)

die() { echo "bench: $*" >&2; exit 1; }
tools=(python3)
for part in "${parts[@]}"; do
	[[ $part =~ ^(runs|subscribe|fetch|fanout|scaling|inspect)$ ]] || die "unknown part \"$part\": choose from runs, subscribe, fetch, fanout, scaling and inspect"
	if [[ $part == inspect ]]; then tools+=(tshark go); else tools+=(sipp wrk curl); fi
done
for tool in "${tools[@]}"; do
	command -v $tool >/dev/null || die "$tool is missing (on Debian: apt-get install sip-tester wrk curl python3 tshark)"
done

work=$(mktemp -d)
server= proxy=
stop_server() {
	[[ -z $proxy ]] || { kill "$proxy" && wait "$proxy"; } 2>/dev/null || true
	proxy=
	[[ -z $server ]] || { kill "$server" && wait "$server"; } 2>/dev/null || true
	server=
}
trap 'stop_server; rm -rf "$work"' EXIT

mcxspec=$(realpath "${MCXSPEC:-$work/mcxspec}")
[[ -n ${MCXSPEC:-} ]] || (cd "$here/.." && CGO_ENABLED=0 go build -o "$mcxspec" ./cmd/mcxspec)
cd "$work"

free_port() {
	python3 -c 'import socket; s = socket.socket(type=socket.SOCK_DGRAM); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}
calc() { awk "BEGIN { printf \"%.${2:-1}f\", $1 }"; }
median() { printf '%s\n' "$@" | sort -g | sed -n "$((($# + 1) / 2))p"; }

# measure COMMAND... sets cpu (user and system) and wall, in seconds, and peak (resident MB).
# An exit code above $tolerated, or more than $patience seconds, ends the script.
measure() {
	python3 - "${tolerated:-0}" "${patience:-600}" "$@" >usage <<-'PY' || { tail -n 30 output >&2; die "failed: $*"; }
		import resource, subprocess, sys, time
		start = time.monotonic()
		code = subprocess.run(sys.argv[3:], stdin=subprocess.DEVNULL, stdout=open("output", "w"), stderr=subprocess.STDOUT, timeout=int(sys.argv[2])).returncode
		used = resource.getrusage(resource.RUSAGE_CHILDREN)
		print(f"{used.ru_utime + used.ru_stime:.3f} {used.ru_maxrss / 1024:.0f} {time.monotonic() - start:.2f}")
		sys.exit(not 0 <= code <= int(sys.argv[1]))
	PY
	read -r cpu peak wall <usage
}
load() { measure "$mcxspec" load --out out "$@"; }

start_reference() {
	stop_server
	rm -f reference.yaml
	"$mcxspec" serve --plain-http --write-target reference.yaml "$@" >server.log 2>&1 &
	server=$!
	for _ in {1..200}; do
		[[ -e reference.yaml ]] && return
		sleep 0.05
	done
	die "the reference did not start: $(cat server.log)"
}

# Without -mi, -ci and -bind_local, SIPp opens media and control ports on every interface.
sipp_flags=(-i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -bind_local -nostdin -buff_size 4194304)

# start_notifier [SCENARIO] starts SIPp, and writes a target that is the reference's but for its SIP address.
start_notifier() {
	[[ -e reference.yaml ]] || start_reference
	stop_server
	notifier=127.0.0.1:$(free_port)
	sed "0,/^  sip: .*/s//  sip: udp:$notifier/" reference.yaml >notifier.yaml
	sipp -sf "${1:-$here/bench/notifier.xml}" -p "${notifier#*:}" "${sipp_flags[@]}" -deadcall_wait 0 -default_behaviors none >server.log 2>&1 &
	server=$!
	sleep 0.3
}
subscribe_flows() { load --target notifier.yaml --workload subscribe --no-core --keep-udp --keep-subscriptions "$@"; }

sipp_flows() { measure sipp "$notifier" -sf "$here/bench/subscriber.xml" -p "$(free_port)" "${sipp_flags[@]}" "$@"; }

# compare_flows TITLE OUR-FLAGS SIPP-FLAGS
compare_flows() {
	local ours=() theirs=()
	for ((round = 0; round < rounds; round++)); do
		subscribe_flows --count "$flows" $2
		ours+=("$(calc "($cpu - $our_start) * 1e6 / $flows")")
		sipp_flows -m "$flows" $3
		theirs+=("$(calc "($cpu - $their_start) * 1e6 / $flows")")
	done
	verdict "subscribe, $1" flow SIPp "${ours[*]}" "${theirs[*]}"
}

# verdict TITLE UNIT PEER OUR-ROUNDS THEIR-ROUNDS
verdict() {
	local ours theirs
	ours=$(median $4) theirs=$(median $5)
	echo "$1: mcxspec $ours µs a $2 ($4), $3 $theirs µs ($5), ratio $(calc "$ours / $theirs" 2)"
}

subscribe() {
	start_notifier
	local ours=() theirs=()
	for _ in {1..5}; do
		subscribe_flows --count 1
		ours+=("$cpu")
		sipp_flows -m 1
		theirs+=("$cpu")
	done
	our_start=$(median "${ours[@]}") their_start=$(median "${theirs[@]}")
	echo "a run of one flow, which the next rows leave out: mcxspec $our_start s of CPU, SIPp $their_start s"
	compare_flows "50 in flight" "--subscribers 50" "-l 50 -r 1000000"
	compare_flows "$rate a second" "--rate $rate" "-r $rate -l 10000"
	sed 's/new-etag="e1"/previous-etag="p[call_number]" new-etag="e[call_number]"/' "$here/bench/notifier.xml" >varying.xml
	start_notifier varying.xml
	compare_flows "50 in flight, each diff different" "--subscribers 50" "-l 50 -r 1000000"
	compare_flows "$rate a second, each diff different" "--rate $rate" "-r $rate -l 10000"
}

fetch() {
	local ours=() theirs=() url token
	# A read-only CMS has static tokens, so wrk can borrow one.
	start_reference --read-only
	url=$(sed -n '0,/^  xcap_root: /s/^  xcap_root: //p' reference.yaml)/org.3gpp.mcptt.service-config/global/org1/service-config.xml
	token=$(grep -m 1 'sip:user1@' reference.yaml | grep -o 'eyJ[A-Za-z0-9._-]*') || die "the reference's target has no token for user1"
	curl -fsS --noproxy '*' -o /dev/null -H "Authorization: Bearer $token" "$url"
	for ((round = 0; round < rounds; round++)); do
		load --target reference.yaml --workload fetch --usage mcptt-service-config --subscribers 50 --count "$flows"
		ours+=("$(calc "$cpu * 1e6 / $flows")")
		measure wrk -t 1 -c 50 -d 1s -H "Authorization: Bearer $token" "$url"
		! grep Non-2xx output || die "wrk was refused"
		theirs+=("$(calc "$cpu * 1e6 / $(awk '/requests in/ { print $1 }' output)")")
	done
	verdict "fetch, 50 connections" GET wrk "${ours[*]}" "${theirs[*]}"
}

# fan_out SUBSCRIBERS fails if a NOTIFY is lost, doubled or wrong, since the load then has errors.
fan_out() {
	start_reference
	# The rest between changes costs no CPU, so it may be short. The reference needs time to send them all.
	sed 's/^timeouts: {/&quiet: 500ms, notify: 2m, /' reference.yaml >fanout.yaml
	load --target fanout.yaml --workload fanout --no-core --keep-udp --subscribers "$1" --count 3
}

fanout() {
	fan_out "$subscribers"
	echo "fanout, $subscribers subscriptions, 3 changes: $(python3 -c 'import json; print(json.load(open("out/report.json"))["load"]["lost"])') lost, $cpu s of CPU, peak $peak MB"
}

# growth TITLE CPU PEAK TENFOLD-CPU TENFOLD-PEAK
growth() { echo "$1: CPU $2 s to $4 s, ratio $(calc "$4 / $2"); peak $3 MB to $5 MB"; }

scaling() {
	fan_out 1000
	local small=("$cpu" "$peak")
	fan_out 10000
	growth "1000 to 10000 subscribers" "${small[@]}" "$cpu" "$peak"
	start_notifier
	subscribe_flows --count "$flows"
	small=("$cpu" "$peak")
	subscribe_flows --count $((10 * flows))
	growth "$flows to $((10 * flows)) flows" "${small[@]}" "$cpu" "$peak"
}

# whole_run TITLE FLAGS... fails unless the run passes.
whole_run() {
	measure "$mcxspec" run --out out "${@:2}"
	python3 - "$1" "$peak" <<-'PY'
		import collections, json, sys
		report = json.load(open("out/report.json"))
		longest = max(result["seconds"] for result in report["results"])
		verdicts = collections.Counter(result["verdict"] for result in report["results"])
		print(f"{sys.argv[1]}: {report['seconds']:.1f} s, {report['seconds'] / longest:.1f} times its longest scenario, peak {sys.argv[2]} MB;", dict(sorted(verdicts.items())))
	PY
}

# small_run DELAY has two users and one organisation, whose service configuration and profiles may be written but not deleted.
small_run() {
	local origin front
	origin=127.0.0.1:$(free_port) front=127.0.0.1:$(free_port)
	start_reference --http "$origin" --advertise-xcap-root "http://$front/xcap"
	./latency "$front" "http://$origin" "$1" 2>proxy.log &
	proxy=$!
	python3 - >small.yaml <<-'PY'
		import re
		text = open("reference.yaml").read()
		for old, new in [
		    (r'(ue: "[^"]*", count: )\d+', r"\g<1>2"), (r"(domain: \S+, count: )\d+", r"\g<1>1"),
		    (r"( +)provisioned: true\n", r"\g<0>\1deletable: false\n"),
		    (r"^    (?!mcptt-service-config|mcptt-user-profile)[\w-]+:\n(      .*\n)+", ""),
		    (r"^(gms|mcptt|partner|parallel):.*\n(  .*\n)*", ""),
		]:
		    text = re.sub(old, new, text, flags=re.M)
		print(text)
	PY
	whole_run "a small target, $1 more for each HTTP exchange" --target small.yaml
}

runs() {
	(cd "$here/.." && CGO_ENABLED=0 go build -o "$work/latency" ./scripts/bench/latency)
	whole_run "the reference target"
	small_run 0ms
	small_run 100ms
}

# inspect fails if it misses its target: less time than tshark, and under 200 MB.
inspect() {
	local ours=() theirs=() our_peak=0 their_peak=0 patience=3600
	(cd "$here/.." && go run ./scripts/bench/capture -mb "$capture_mb") >large.pcap 2>held || die "$(cat held)"
	echo "a capture of $capture_mb MB: $(tail -n 1 held)"
	for ((round = 0; round < rounds; round++)); do
		# Its clients carry no token, so there are findings to report.
		tolerated=1 measure "$mcxspec" inspect --out out large.pcap
		ours+=("$wall") our_peak=$((peak > our_peak ? peak : our_peak))
		measure tshark -n -r large.pcap -Y 'sip || http' -T fields -e frame.number
		theirs+=("$wall") their_peak=$((peak > their_peak ? peak : their_peak))
	done
	rm large.pcap
	local ratio
	ratio=$(calc "$(median "${ours[@]}") / $(median "${theirs[@]}")" 2)
	echo "inspect: mcxspec $(median "${ours[@]}") s (${ours[*]}), peak $our_peak MB;" \
		"tshark $(median "${theirs[@]}") s (${theirs[*]}), peak $their_peak MB, $(grep -c '^[0-9]*$' output) frames; ratio $ratio"
	[[ $ratio == 0.* ]] && ((our_peak < 200)) || die "inspect missed its target"
}

for part in "${parts[@]}"; do "$part"; done
