package model

import (
	"go/token"
	"slices"
	"strings"
)

// Outside reports whether the results of a function, named as "os.Open" or "os.File.Read", come from
// outside the process. The executor does not run such a function: its results are part of the input.
func Outside(name string) bool {
	dot := strings.LastIndexByte(name, '.')
	if dot < 0 {
		return false
	}
	owner, member := name[:dot], name[dot+1:]
	members, ok := outside[owner]
	return ok && token.IsExported(member) && (members == "" || slices.Contains(strings.Fields(members), member))
}

// outside has, for a package or a type, its functions or methods that ask the world; "" stands for all.
var outside = map[string]string{
	"os": `Chdir Chmod Chown Chtimes CopyFS Create CreateTemp Environ Executable FindProcess Getenv Getwd Hostname Lchown Link
		LookupEnv Lstat Mkdir MkdirAll MkdirTemp Open OpenFile OpenInRoot OpenRoot Pipe ReadDir ReadFile Readlink Remove RemoveAll
		Rename StartProcess Stat Symlink Truncate UserCacheDir UserConfigDir UserHomeDir WriteFile`,
	"os.File": "", "os.Root": "", "os.Process": "", "os.ProcessState": "",
	"syscall":       "Read",
	"os/user":       "Current Lookup LookupGroup LookupGroupId LookupId",
	"os/exec":       "LookPath",
	"os/exec.Cmd":   "CombinedOutput Output Run StderrPipe StdinPipe StdoutPipe Wait",
	"path/filepath": "Abs EvalSymlinks Glob",
	"net": `Dial DialIP DialTCP DialTimeout DialUDP DialUnix FileConn FileListener InterfaceAddrs InterfaceByIndex InterfaceByName
		Interfaces Listen ListenIP ListenMulticastUDP ListenPacket ListenTCP ListenUDP ListenUnix ListenUnixgram LookupAddr LookupCNAME
		LookupHost LookupIP LookupMX LookupNS LookupPort LookupSRV LookupTXT ResolveIPAddr ResolveTCPAddr ResolveUDPAddr`,
	"net.Dialer": "Dial DialContext", "net.ListenConfig": "Listen ListenPacket", "net.Interface": "", "net.Resolver": "",
	"net.conn": "", "net.IPConn": "", "net.TCPConn": "", "net.UDPConn": "", "net.UnixConn": "", "net.TCPListener": "", "net.UnixListener": "",
	"net/http.Client":    "Do Get Head Post PostForm",
	"net/http.Transport": "RoundTrip",
	"net/http.Server":    "ListenAndServe ListenAndServeTLS Serve ServeTLS",
	"crypto/tls":         "Dial DialWithDialer Listen LoadX509KeyPair",
	"crypto/tls.Conn":    "Close Handshake HandshakeContext Read Write",
	"database/sql":       "Open",
	"database/sql.DB":    "", "database/sql.Conn": "", "database/sql.Tx": "", "database/sql.Stmt": "", "database/sql.Row": "", "database/sql.Rows": "",
}

// Message returns, for a struct type that the library fills with what it has received,
// the fields that it always sets. Ok is false for any other type.
func Message(pkg, name string) (set []string, ok bool) {
	switch pkg + "." + name {
	case "net/http.Request":
		return []string{"URL", "Header", "Body"}, true
	case "net/http.Response":
		return []string{"Header", "Body", "Request"}, true
	}
	return nil, false
}

// Standard reports whether a package path is one of the standard library's.
func Standard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return slices.Contains(standardRoots, first)
}

var standardRoots = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar
	flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort strconv
	strings structs sync syscall testing text time unicode unique unsafe vendor weak`)
