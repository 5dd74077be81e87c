package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// addLogging spares a run the formatting of what is logged to a file. Other loggers run from their bodies.
func (l *Library) addLogging() {
	l.natives["log.Logger.output"] = func(c *exec.Call) {
		if !pointsTo(c.Machine, receiverStructure(c).get("out"), "os", "File") {
			c.Decline()
		}
	}
	l.ignore("log/slog.", "defaultHandler.Handle")
	l.define("log/slog.Logger.", map[string]exec.Native{"log": logRecord, "logAttrs": logRecord})
}

// pointsTo reports whether an interface value holds a pointer to the type of that name.
func pointsTo(m *exec.Machine, v exec.Value, pkg, name string) bool {
	t, _ := m.Unbox(v)
	return t != nil && t.Kind == reflect.Pointer && t.Elem.Is(pkg, name)
}

func logRecord(c *exec.Call) {
	m, handler := c.Machine, receiverStructure(c).get("handler")
	if pointsTo(m, handler, "log/slog", "defaultHandler") {
		return
	}
	if t, p := m.Unbox(handler); !p.Nil() && (pointsTo(m, handler, "log/slog", "TextHandler") || pointsTo(m, handler, "log/slog", "JSONHandler")) {
		common := structure{m, t.Elem, p}.follow("commonHandler")
		if pointsTo(m, common.get("w"), "os", "File") && common.field("opts").get("ReplaceAttr").Nil() {
			return
		}
	}
	c.Decline()
}
