package changes

import (
	"reflect"
	"testing"
)

func TestParseDiff(t *testing.T) {
	got := parseDiff(`diff --git a b.go a b.go
--- a b.go	
+++ a b.go	
@@ -3 +3 @@ func f(a+b)
-old
+new
@@ -9,0 +10,2 @@
+++ text in a raw string
+x
@@ -20 +21,0 @@
-	return
@@ -30,2 +29,0 @@
-	// only a comment
-
diff --git "\303\266.go" "\303\266.go"
--- /dev/null
+++ "\303\266.go"
@@ -0,0 +1 @@
+package p
`)
	want := map[string]*file{"a b.go": {lines: []int{3, 10, 11}, cuts: []int{21}}, "ö.go": {lines: []int{1}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if f := got["a b.go"]; !f.changed(8, 10) || f.changed(4, 9) {
		t.Error("a range is changed exactly if it has a changed line")
	}
}
