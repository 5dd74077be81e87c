package cli

import (
	"strings"
	"testing"
	"time"
)

func TestMeter(t *testing.T) {
	var screen strings.Builder
	m := &meter{w: &screen, start: time.Now(), timer: time.NewTimer(time.Hour)}
	for done, want := range []string{"0 of 2 packages done", "1 of 2 packages done"} {
		m.update(done, 2)
		if m.draw(); !strings.Contains(screen.String(), want) {
			t.Errorf("%q lacks %q", screen.String(), want)
		}
	}
	if m.stop(); !strings.HasSuffix(screen.String(), "\r\x1b[K") {
		t.Errorf("%q leaves the line on the screen", screen.String())
	}
}

func TestOutputStopsMeter(t *testing.T) {
	var screen strings.Builder
	m := &meter{w: &screen, start: time.Now(), timer: time.NewTimer(time.Hour)}
	m.draw()
	if _, err := (afterMeter{m, &screen}).Write([]byte("main")); err != nil {
		t.Fatal(err)
	}
	if m.draw(); !strings.HasSuffix(screen.String(), "\r\x1b[Kmain") {
		t.Errorf("%q mixes the meter with the output", screen.String())
	}
}
