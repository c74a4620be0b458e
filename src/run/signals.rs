//! Ends a run that is told to stop. Its scratch files have no names, so nothing needs tidying.

use libc::c_int;

extern "C" fn stop(signal: c_int) {
    let message: &[u8] = match signal {
        libc::SIGINT => b"\nerror: the run was interrupted (SIGINT)\n",
        _ => b"\nerror: the run was terminated (SIGTERM)\n",
    };
    // SAFETY: both calls may be made in a signal handler, and the pointer is to that many bytes.
    unsafe {
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(128 + signal);
    }
}

/// Unlike ignoring the signal, this is not passed on to the commands that the run starts.
extern "C" fn go_on(_: c_int) {}

pub fn install() {
    type Handler = extern "C" fn(c_int);
    // A file that reaches its size limit is then an error like a full disk.
    let handlers: [(c_int, Handler); 3] =
        [(libc::SIGINT, stop), (libc::SIGTERM, stop), (libc::SIGXFSZ, go_on)];
    for (signal, handler) in handlers {
        // SAFETY: the handlers do only what a handler may.
        unsafe {
            // A shell has its background jobs ignore interrupts.
            if libc::signal(signal, handler as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}
