package journal

import "context"

const (
	Opened = iota
	Closed
)

type Event struct {
	Kind    int
	Payload any
}

type Log struct{ Events []Event }

func (l *Log) Add(kind int, payload any) { l.Events = append(l.Events, Event{kind, payload}) }

func Width(v any) int { return len(v.(string)) }

type Default struct{}

func New() any { return Default{} }

type Key struct{}

func With(ctx context.Context, l *Log) context.Context { return context.WithValue(ctx, Key{}, l) }
