package report

import (
	"fmt"
	"os"
	"strings"
	"unicode/utf16"
)

// lineHashes returns the primaryLocationLineHash of each line of a file, or none if it cannot be read.
//
// GitHub's upload action computes the same, and warns if a log disagrees. A hash
// is a polynomial in the first 100 UTF-16 code units from the start of the line,
// blanks apart, and then the number of times that it has occurred in the file.
func lineHashes(file string) []string {
	const window, base, endOfFile = 100, 37, 0xffff
	data, err := os.ReadFile(file)
	if err != nil {
		return nil
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", " ", "", "\t", "").Replace(string(data))
	units := append(utf16.Encode([]rune(text)), endOfFile)
	padded := append(units, make([]uint16, window)...)
	var hashes []string
	seen := make(map[uint64]int)
	for i := range units {
		if i > 0 && units[i-1] != '\n' {
			continue
		}
		var sum uint64
		for _, unit := range padded[i : i+window] {
			sum = sum*base + uint64(unit)
		}
		seen[sum]++
		hashes = append(hashes, fmt.Sprintf("%x:%d", sum, seen[sum]))
	}
	return hashes
}
