//! A real terminal, which may stall, shrink or vanish at any moment. It sends its keys to a plant,
//! and shows the frames that come back.

#[cfg(unix)]
mod bytes;
#[cfg(not(unix))]
mod events;
mod input;
mod link;
mod output;
mod sequence;
mod signals;

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use input::{Keyboard, Waker};
pub use link::Link;
use output::Screen;
use signals::{Flag, Job, Signals};

use super::keys::Key;
use super::layout::SMALLEST;
use super::protocol::{Arrival, Cells, Input, MAX_TEXT_BYTES, Reply, Request, Terminal};
use super::theme::Theme;
use crate::host::control::Answer;
use crate::host::files::reason;

/// Whatever needs attention ends a wait sooner.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// For the plant to be saved, when the terminal has to leave.
const LEAVING_TIME: Duration = Duration::from_secs(60);
/// Ctrl-C always changes the screen. If it has not in this long, another gives the plant up.
const SILENT_TIME: Duration = Duration::from_secs(3);

/// Why a terminal has lost its seat with no word from the plant.
#[derive(Debug, thiserror::Error)]
pub enum Lost {
    #[error("cannot take over the terminal: {}", reason(.0))]
    Terminal(#[from] io::Error),
    #[error("the plant's process ended unexpectedly")]
    Died,
    #[error("the plant's process does not answer, and has been left as it is")]
    Silent,
}

fn size() -> Cells {
    match crossterm::terminal::size() {
        Ok((width @ 1.., height @ 1..)) => Cells(width, height),
        _ => Cells(SMALLEST.width, SMALLEST.height),
    }
}

/// This process's terminal, if it has one.
pub fn describe(ascii: bool) -> Option<Terminal> {
    let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    is_terminal.then(|| Terminal {
        size: size(),
        theme: Theme::for_environment(ascii),
    })
}

/// Shows a seat that the plant has granted, until either end closes it. The terminal is as it was
/// when this returns.
pub fn show(link: Link) -> Result<Answer, Lost> {
    let keyboard = Keyboard::open();
    let signals = Signals::catch(keyboard.waker())?;
    let job = Job::in_foreground();
    let requests = spawn_sender(link.send);
    let ready = requests.clone();
    let screen = Screen::open(job, move || _ = ready.send(Request::Ready))?;
    let has_replied = Arc::new(Flag::default());
    let receiver = FrameReceiver {
        frames: screen.frames(),
        has_replied: Arc::clone(&has_replied),
        waker: keyboard.waker(),
    };
    let mut client = Client {
        closing: receiver.spawn(link.receive),
        requests,
        screen,
        keyboard,
        signals,
        job,
        size: size(),
        has_replied,
        interrupted_at: None,
    };
    client.run()
}

fn spawn_sender(mut send: Box<dyn FnMut(Request) + Send>) -> Sender<Request> {
    let (requests, queue) = mpsc::channel();
    thread::spawn(move || {
        for request in queue {
            send(request);
        }
    });
    requests
}

struct FrameReceiver {
    frames: Sender<String>,
    has_replied: Arc<Flag>,
    waker: Waker,
}

impl FrameReceiver {
    /// Gives the channel for the plant's last word, which is dropped if there is none.
    fn spawn(self, mut receive: Box<dyn FnMut() -> Option<Reply> + Send>) -> Receiver<Answer> {
        let (last_word, closing) = mpsc::channel();
        thread::spawn(move || {
            while let Some(reply) = receive() {
                self.has_replied.set();
                match reply {
                    Reply::Seated => {}
                    Reply::Frame(frame) => _ = self.frames.send(frame),
                    Reply::Close(answer) => {
                        _ = last_word.send(answer);
                        break;
                    }
                }
            }
            drop(last_word);
            self.waker.wake();
        });
        closing
    }
}

struct Client {
    requests: Sender<Request>,
    closing: Receiver<Answer>,
    screen: Screen,
    keyboard: Keyboard,
    signals: Signals,
    job: Job,
    size: Cells,
    has_replied: Arc<Flag>,
    /// When Ctrl-C was pressed, if the plant has sent nothing since.
    interrupted_at: Option<Instant>,
}

impl Client {
    fn run(&mut self) -> Result<Answer, Lost> {
        // The size may have changed since the plant was told of it.
        self.redraw();
        loop {
            let arrivals = self.keyboard.receive(LONGEST_WAIT);
            match self.closing.try_recv() {
                Ok(answer) => return Ok(answer),
                Err(TryRecvError::Disconnected) => return Err(Lost::Died),
                Err(TryRecvError::Empty) => {}
            }
            for arrival in arrivals {
                self.pass_on(arrival)?;
            }
            if self.must_leave() || !self.answer_signals() {
                return self.leave();
            }
        }
    }

    fn send(&self, request: Request) {
        _ = self.requests.send(request);
    }

    fn redraw(&mut self) {
        self.size = size();
        self.send(Request::Redraw(self.size));
    }

    fn must_leave(&self) -> bool {
        self.signals.quit.is_set() || !io::stdin().is_terminal() || self.screen.is_gone()
    }

    /// The plant is saved before the terminal is given back, since that can stall.
    fn leave(&self) -> Result<Answer, Lost> {
        self.send(Request::Leave);
        match self.closing.recv_timeout(LEAVING_TIME) {
            Ok(answer) => Ok(answer),
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(Lost::Died),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(Lost::Silent),
        }
    }

    fn pass_on(&mut self, arrival: Arrival) -> Result<(), Lost> {
        match &arrival {
            Arrival::Input(Input::Key(Key::Control('l'))) => self.redraw(),
            Arrival::Input(Input::Key(Key::Control('z'))) => self.signals.suspend.set(),
            Arrival::Input(Input::Key(Key::Control('c'))) => {
                self.check_for_silence()?;
                self.send(Request::Keys(arrival));
            }
            Arrival::Input(Input::Paste(text)) if text.len() > MAX_TEXT_BYTES => {
                let megabytes = MAX_TEXT_BYTES >> 20;
                let why = format!("A paste has at most {megabytes} MB. Nothing was pasted.");
                self.send(Request::Decline(why));
            }
            _ => self.send(Request::Keys(arrival)),
        }
        Ok(())
    }

    /// A raw terminal gives no signals, so this is the way out from a plant that is frozen.
    fn check_for_silence(&mut self) -> Result<(), Lost> {
        if self.has_replied.take() {
            self.interrupted_at = None;
        }
        let first = self.interrupted_at.get_or_insert_with(Instant::now);
        if first.elapsed() > SILENT_TIME {
            return Err(Lost::Silent);
        }
        Ok(())
    }

    /// False if the console was stopped and cannot go on.
    fn answer_signals(&mut self) -> bool {
        if self.signals.resized.take() || (cfg!(not(unix)) && size() != self.size) {
            self.redraw();
        }
        if self.signals.suspend.take() {
            self.suspend();
        }
        !self.signals.continued.take() || self.come_back()
    }

    fn suspend(&mut self) {
        if !self.job.can_suspend() {
            let text = "There is no shell to return to. q saves and quits.";
            self.send(Request::Decline(text.into()));
            return;
        }
        self.screen.give_back();
        self.job.stop();
        self.signals.continued.set();
    }

    /// Waits for the foreground, and takes the terminal again. False if that is not to be.
    fn come_back(&mut self) -> bool {
        while self.job.is_in_background() {
            if self.must_leave() {
                return false;
            }
            self.job.stop();
        }
        let is_taken = self.screen.take_over().is_ok();
        self.redraw();
        is_taken
    }
}
