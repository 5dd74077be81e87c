package reader

import (
	"context"

	"example.com/m/gate"
	"example.com/m/journal"
)

func Count(l *journal.Log) (n int) {
	gate.Cycle(l)
	for _, e := range l.Events {
		switch e.Kind {
		case journal.Opened:
			n += len(e.Payload.([]interface{}))
		case journal.Closed:
			n += len(e.Payload.([]any)) // want `has type \[\]int`
		}
	}
	return n
}

func Widths(b []byte) int {
	return journal.Width("") +
		journal.Width(b) // want `is \[\]uint8, not string`
}

func Made() *journal.Default { return journal.New().(*journal.Default) } // want `has type journal\.Default`

func From(ctx context.Context) journal.Log {
	return ctx.Value(journal.Key{}).(journal.Log) // fails, and is only possible
}
