package possible

import "strings"

func someIterations(names []string, query string) (n int) {
	for _, name := range names {
		if name != "" && name == strings.ToLower(query) { // want `same value in every iteration`
			n++
		}
	}
	return n
}
