// Words counts and joins the words of a text.
package main

const text = "the quick brown fox jumps over the lazy dog while seven wizards box with a dozen jovial knights of the north "

func split(s string) (words []string) {
	start := 0
	for i, r := range s {
		if r == ' ' {
			words, start = append(words, s[start:i]), i+1
		}
	}
	return words
}

func main() {
	total := 0
	for range 400 {
		counts, after := map[string]int{}, map[string][]string{}
		last := ""
		for _, w := range split(text) {
			counts[w]++
			after[last], last = append(after[last], w), w
		}
		for w, n := range counts {
			if key := w + ":" + last; n > 1 || key == "fox:north" {
				total += len(key) + len(after[w])
			}
		}
	}
	if total == 0 {
		panic("nothing was counted")
	}
}
