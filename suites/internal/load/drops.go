package load

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

// socketDrops counts the datagrams for which our UDP ports had no room. Only Linux tells; elsewhere it is 0.
func socketDrops(ports []int) (drops int) {
	for _, port := range ports {
		for _, table := range []string{"/proc/net/udp", "/proc/net/udp6"} {
			text, _ := os.ReadFile(table)
			for row := range strings.Lines(string(text)) {
				if fields := strings.Fields(row); len(fields) > 2 && strings.HasSuffix(fields[1], fmt.Sprintf(":%04X", port)) {
					n, _ := strconv.Atoi(fields[len(fields)-1])
					drops += n
				}
			}
		}
	}
	return drops
}
