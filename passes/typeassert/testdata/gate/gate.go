package gate

import "example.com/m/journal"

func Cycle(l *journal.Log) {
	l.Add(journal.Opened, []any{1})
	l.Add(journal.Closed, []int{1})
}
