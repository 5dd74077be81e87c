package baseline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/verdict"
)

// Settings are all that decides, besides the source, whether a run has a finding.
// The zero value stands for settings that are not known.
type Settings struct {
	Platform string
	Report   verdict.Level
	Flags    string // the build tags and the other options, in one spelling
}

// sees reports whether a run under s has every finding of one under other.
func (s Settings) sees(other Settings) bool {
	if other == (Settings{}) {
		return false
	}
	return s.Platform == other.Platform && s.Flags == other.Flags && s.Report <= other.Report
}

// addTo returns the settings of an entry that a run under s has found again. Another platform
// alone adds nothing, or a team on two systems would rewrite each other's lines.
func (s Settings) addTo(all []Settings) []Settings {
	if slices.ContainsFunc(all, func(other Settings) bool { other.Platform = s.Platform; return other.sees(s) && other.Report != 0 }) {
		return all
	}
	return append(slices.DeleteFunc(slices.Clone(all), func(other Settings) bool { return other == Settings{} || s.sees(other) }), s)
}

const unknown = "unknown"

// MarshalText returns the platform, the level and the flags, with spaces between them.
func (s Settings) MarshalText() ([]byte, error) {
	if s == (Settings{}) {
		return []byte(unknown), nil
	}
	return []byte(strings.TrimSpace(fmt.Sprintf("%s -report=%s %s", s.Platform, s.Report, s.Flags))), nil
}

// UnmarshalText takes what it cannot read for unknown settings, under which an entry is kept.
func (s *Settings) UnmarshalText(text []byte) error {
	platform, rest, _ := strings.Cut(string(text), " -report=")
	level, flags, _ := strings.Cut(rest, " ")
	*s = Settings{}
	for l := verdict.Unproven; l <= verdict.Sure; l++ {
		if l.String() == level {
			*s = Settings{platform, l, flags}
		}
	}
	return nil
}
