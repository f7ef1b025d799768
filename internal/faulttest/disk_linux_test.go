package faulttest

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A child process can ask Linux to let its parent answer some of its system calls (seccomp_unotify(2)).
// That needs no privilege, and no seam in the program: its real writes and syncs fail, or are its last.

type callKind string

const (
	writing  callKind = "write"
	syncing  callKind = "sync"
	renaming callKind = "rename"
)

var callKinds = map[uint32]callKind{
	unix.SYS_WRITE: writing, unix.SYS_PWRITE64: writing, unix.SYS_FTRUNCATE: writing,
	unix.SYS_FSYNC: syncing, unix.SYS_FDATASYNC: syncing, unix.SYS_RENAMEAT: renaming,
}

// diskCall is a system call that has not happened yet. A rename has no path.
type diskCall struct {
	kind callKind
	path string
	// toMeta marks the write with which bbolt commits.
	toMeta bool
}

// disk decides a call: zero lets it through, killed ends the process, and any other is its error.
type disk func(diskCall) syscall.Errno

const killed = ^syscall.Errno(0)

// handOverDisk runs in the child, and sends the parent the right to answer over descriptor 3.
func handOverDisk() error {
	runtime.LockOSThread() // the filter is this thread's, and so that of the program which it executes
	filter := []unix.SockFilter{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}}
	for number := range callKinds {
		filter = append(filter,
			unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: number, Jf: 1},
			unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF})
	}
	filter = append(filter, unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW})
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	listener, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER,
		unix.SECCOMP_FILTER_FLAG_NEW_LISTENER|unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV,
		uintptr(unsafe.Pointer(&unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]})))
	if errno != 0 {
		return errno
	}
	return unix.Sendmsg(3, []byte{0}, unix.UnixRights(int(listener)), nil, 0)
}

// takeOverDisk is false if the child could not hand it over.
func takeOverDisk(socket *os.File) (listener int, ok bool) {
	control := make([]byte, unix.CmsgSpace(4))
	_, size, _, _, err := unix.Recvmsg(int(socket.Fd()), make([]byte, 1), control, unix.MSG_CMSG_CLOEXEC)
	if err != nil || size == 0 {
		return 0, false
	}
	return must(unix.ParseUnixRights(&must(unix.ParseSocketControlMessage(control[:size]))[0]))[0], true
}

type notification struct {
	id                   uint64
	thread, _, number, _ uint32
	_                    uint64
	arguments            [6]uint64
}

type response struct {
	id    uint64
	_     int64
	errno int32
	flags uint32
}

func ioctl[Argument any](fd int, request uintptr, argument *Argument) bool {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(argument)))
	return errno == 0
}

// answer decides the process's calls on the files under root, until it has ended.
func (d disk) answer(listener int, process *os.Process, root string) {
	defer func() { _ = unix.Close(listener) }()
	for {
		ready := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}}
		if _, _ = unix.Poll(ready, -1); ready[0].Revents&unix.POLLHUP != 0 {
			return
		}
		var n notification
		if ready[0].Revents&unix.POLLIN == 0 || !ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, &n) {
			continue
		}
		call := diskCall{kind: callKinds[n.number], toMeta: n.number == unix.SYS_PWRITE64 && n.arguments[2] == pageSize && n.arguments[3] < 2*pageSize}
		if call.kind != renaming {
			call.path, _ = os.Readlink(fmt.Sprintf("/proc/%d/fd/%d", n.thread, n.arguments[0]))
		}
		var errno syscall.Errno
		if call.kind == renaming || strings.HasPrefix(call.path, root) {
			errno = d(call)
		}
		switch errno {
		case killed:
			_ = process.Kill()
		case 0:
			ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, &response{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE})
		default:
			ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, &response{id: n.id, errno: -int32(errno)})
		}
	}
}
