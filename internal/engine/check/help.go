package check

import "strings"

// helpText extracts an analyzer's documentation from the source of its doc.go.
// The package comment is made of line comments and starts "Package NAME reports".
func helpText(name, source string) string {
	var text strings.Builder
	for line := range strings.Lines(source) {
		line, ok := strings.CutPrefix(strings.TrimRight(line, "\r\n"), "//")
		if !ok {
			break
		}
		text.WriteString(strings.TrimPrefix(line, " ") + "\n")
	}
	return strings.TrimSpace(strings.TrimPrefix(text.String(), "Package "+name))
}
