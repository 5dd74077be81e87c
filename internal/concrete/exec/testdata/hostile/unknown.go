// The executor cannot run outside. What depends on it must be unknown, and the rest known.
package p

func outside() int

type settings struct{ known, unknown int }

var (
	direct   = outside()
	sum      = outside() + 1
	copied   = direct
	boxed    = any(outside())
	element  = []int{1, 2}[outside()]
	fields   = settings{7, outside()}
	values   = map[int]int{1: 7, 2: outside()}
	keys     = map[int]int{1: 7, outside(): 2}
	later    = 7
	assigned settings
)

func init() { assigned.unknown = outside() }

func KnownField() int { return fields.known }
func KnownValue() int { return values[1] }
func KnownLater() int { return later }

func Sum() int      { return sum }
func Copied() int   { return copied }
func Boxed() int    { return boxed.(int) }
func Element() int  { return element }
func Field() int    { f := fields; return f.unknown }
func Value() int    { return values[2] }
func Key() int      { return keys[3] }
func Assigned() int { return assigned.unknown }
