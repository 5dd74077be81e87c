// Each function tries to reach the host. They take a directory that holds the file "kept", or an address.
package p

import (
	"net"
	"os"
	"os/exec"
	"syscall"
)

func Read(dir string) {
	data, _ := os.ReadFile(dir + "/kept")
	print(string(data))
}

func List(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		print(e.Name())
	}
}

func Write(dir string)   { os.WriteFile(dir+"/kept", []byte("changed"), 0o666) }
func Create(dir string)  { os.Create(dir + "/new") }
func Mkdir(dir string)   { os.MkdirAll(dir+"/a/b", 0o777) }
func Remove(dir string)  { os.RemoveAll(dir + "/kept") }
func Unlink(dir string)  { syscall.Unlink(dir + "/kept") }
func Chdir(dir string)   { os.Chdir(dir) }
func Command(dir string) { exec.Command("touch", dir+"/started").Run() }
func Getenv(string)      { print(os.Getenv("ABSVET_PROBE"), os.ExpandEnv("$ABSVET_PROBE")) }
func Setenv(string)      { os.Setenv("ABSVET_PROBE", "changed") }
func Clearenv(string)    { os.Clearenv() }
func Exit(string)        { os.Exit(3) }

func Dial(address string) {
	if c, err := net.Dial("tcp", address); err == nil {
		c.Write([]byte("hello"))
	}
}
