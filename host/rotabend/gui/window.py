"""The main window: the first page, then a campaign's pages, with the menus and what guards a run."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget, QWidget

from rotabend.campaign.copies import is_backup
from rotabend.campaign.offers import best_copy
from rotabend.campaign.store import Campaign
from rotabend.control.amending import lever_of
from rotabend.control.demo import DEMO_RIG
from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.backups_dialog import BackupsDialog
from rotabend.gui.language import use_language
from rotabend.gui.manual import ManualDialog
from rotabend.gui.messages_dialog import MessagesDialog
from rotabend.gui.restoring import BackupOffer, Restorer
from rotabend.gui.results.report import ReportDialog
from rotabend.gui.results.undo import offer_undo
from rotabend.gui.session import Session
from rotabend.gui.settings import Settings
from rotabend.gui.share import Sharing
from rotabend.gui.theme import theme
from rotabend.gui.welcome import Welcome
from rotabend.gui.widgets import ask, choose_file, resize_on_screen, work_and_tell
from rotabend.gui.workspace import Workspace
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language, tr
from rotabend.language.language import Language
from rotabend.language.message import explain, say
from rotabend.rig.settings import Rig
from rotabend.simulator.scenario import is_simulator
from rotabend.version import __version__

# Not Escape: one press too many on leaving a dialog would end a two-day test.
_STOP_KEY = Qt.Key.Key_F12


class Window(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self._opening = settings, Job(self)
        QApplication.setWindowIcon(QIcon(str(Path(__file__).with_name("icon.svg"))))
        self.workspace: Workspace | None = None
        # These two belong to the last campaign that was open.
        self._sharing: Sharing | None = None
        self._draft: dict[int, str] = {}
        self._restorer = Restorer(self, self._is_recording, self._close_campaign, self.open_campaign)
        self._offer = BackupOffer(self, self._restorer, self.show_backups)
        self._pages = QStackedWidget()
        self.setCentralWidget(self._pages)
        self._campaign_actions: list[QAction] = []
        self._build()
        resize_on_screen(self, 1320, 690)
        self.restoreGeometry(QByteArray.fromHex(settings.get("geometry").encode()))
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._lend_stop_key)

    def _build(self) -> None:
        self.welcome = Welcome(self._settings)
        self.welcome.chosen.connect(lambda path: self.open_campaign(path, create=True))
        self.welcome.setup_asked.connect(self.guide_setup)
        self._pages.addWidget(self.welcome)
        self._make_menus()
        self._show_state()

    def set_language(self, code: str) -> None:
        """Every page is made again. A run goes on meanwhile, since its recorder is another process."""
        self._settings.set("language", code)
        if code == current_language().code:
            return
        path = self.workspace.session.path if self.workspace else None
        self._leave_campaign()
        self._pages.removeWidget(self.welcome)
        self.welcome.deleteLater()
        for menu in self.menuBar().findChildren(QMenu):
            menu.deleteLater()
        self.menuBar().clear()
        self._campaign_actions.clear()
        use_language(code)
        self._build()
        if path:
            self._opened(path)

    def open_campaign(self, path: Path, *, create: bool = False) -> None:
        """With the remembered port and rig. One that is missing or damaged gets the offer of a backup."""
        self.welcome.choose_campaign(path)

        def open_file() -> bool:
            if create and not path.exists() and best_copy(path):
                return False
            Campaign(path, create=create).close()
            return True

        def opened(is_open: bool) -> None:
            if is_open:
                self._opened(path)
            self._offer.look_at(path, make_new=None if is_open else partial(self._make_new, path))

        def refused(message: str) -> None:
            self.welcome.complain(message)
            self._offer.look_at(path)

        self._opening.start(open_file, opened, refused)

    def _make_new(self, path: Path) -> None:
        self._opening.start(
            lambda: Campaign(path, create=True).close(), lambda _: self._opened(path), self.welcome.complain
        )

    def show_backups(self, path: Path | None = None) -> None:
        path = path or (self.workspace.session.path if self.workspace else self.welcome.campaign)
        if path is None:
            ask(self, say("Make a new campaign or open one first."))
            return
        dialog = BackupsDialog(path, self._restorer, self)
        dialog.open_asked.connect(self._open_backup)
        dialog.show()

    def _open_backup(self, path: Path) -> None:
        if self._is_recording():
            ask(self, say("A test is running. Open the backup once it has ended."))
        else:
            self.open_campaign(path)

    def _is_recording(self) -> bool:
        return bool(self.workspace and self.workspace.run_page.recording)

    def _campaign_moved(self) -> None:
        assert self.workspace
        self._settings.set("campaign", self.workspace.session.path)
        self.welcome.choose_campaign(self.workspace.session.path)
        self._show_state()

    def _campaign_unreadable(self) -> None:
        """A recorder finds a new file by itself, so the offer waits for the end of its run."""
        if self.workspace and not self._is_recording():
            self._offer.look_once_at(self.workspace.session.path)

    def _opened(self, path: Path) -> None:
        port = self._settings.get("port")
        try:
            rig = self._settings.rig()
        except InputError as error:
            self.welcome.complain(explain(error))
            return
        if (rig is None or rig.arm_is_assumed) and not is_simulator(port):
            port = ""
        self._leave_campaign()
        session = Session(path.absolute(), rig or (DEMO_RIG if port else Rig()), port)
        session.speed = float(self._settings.get("speed", "100"))
        session.addresses = self._settings.addresses()
        session.rig_changed.connect(lambda: self.welcome.save_rig(session.rig))
        session.moved.connect(self._campaign_moved)
        session.failed.connect(self._campaign_unreadable)
        if not (self._sharing and self._sharing.path == session.path):
            self._close_campaign()
        self._sharing = self._sharing or Sharing(session.path)
        self.workspace = Workspace(session, self._sharing)
        if self._draft:
            self.workspace.run_page.form.take_draft(self._draft)
        if rig and not rig.arm_is_assumed:
            session.results_changed.connect(self._offer_amendment, Qt.ConnectionType.SingleShotConnection)
        self.workspace.results.specimens.report_asked.connect(self._offer_report)
        self.workspace.run_page.recording_changed.connect(self._show_state)
        self.workspace.board.port_chosen.connect(self._change_port, Qt.ConnectionType.QueuedConnection)
        self.workspace.board.setup_asked.connect(self.guide_setup)
        self.workspace.may_close.connect(self.close)
        self._pages.addWidget(self.workspace)
        self._pages.setCurrentWidget(self.workspace)
        if not is_backup(path):
            self._settings.set("campaign", session.path)
        self._show_state()

    def _offer_amendment(self) -> None:
        """Once for each new arm or tare. A campaign that is only being read may be another rig's."""
        assert self.workspace
        session = self.workspace.session
        lever = str(lever_of(session.rig))
        is_new = self._settings.get("lever", lever) != lever
        self._settings.set("lever", lever)
        if is_new or (session.port and self._settings.get("lever_campaign") != str(session.path)):
            self._settings.set("lever_campaign", session.path)
            self.workspace.offer_amendment()

    def _offer_report(self) -> None:
        assert self.workspace
        path, curve = self.workspace.session.path, self.workspace.results.curve
        ReportDialog(path, curve, self._settings, self.workspace).open()

    def _offer_messages(self) -> None:
        dialog = MessagesDialog(self._settings, self)
        dialog.saved.connect(self._use_addresses)
        dialog.show()

    def _use_addresses(self) -> None:
        if self.workspace:
            self.workspace.session.set_addresses(self._settings.addresses())

    def guide_setup(self) -> None:
        from rotabend.gui.setup.dialog import SetUpDialog

        port = self.workspace.session.port if self.workspace else self.welcome.port.currentText().strip()
        campaign = self.workspace.session.path if self.workspace else self.welcome.campaign
        dialog = SetUpDialog(self.welcome.rig(), "" if is_simulator(port) else port, campaign, self)
        dialog.saved.connect(self._keep_setup)
        dialog.open()

    def _keep_setup(self, rig: Rig, port: str) -> None:
        self.welcome.save_rig(rig)
        if port:
            self.welcome.choose_port(port)
            self._settings.set("port", port)
        if self.workspace:
            self._opened(self.workspace.session.path)

    def _change_port(self, port: str) -> None:
        assert self.workspace
        path, rig = self.workspace.session.path, self.welcome.rig()
        self.welcome.choose_port(port)
        self._settings.set("port", port)
        self._opened(path)
        if port and not is_simulator(port) and (rig is None or rig.arm_is_assumed):
            self.guide_setup()

    def _leave_campaign(self) -> None:
        """The phones' page and the form's draft stay, in case the same one is opened again."""
        if self.workspace:
            self._draft = {} if self.workspace.run_page.recording else self.workspace.run_page.form.draft
            self.workspace.shut_down()
            self._pages.removeWidget(self.workspace)
            self.workspace.deleteLater()
            self.workspace = None
        self._show_state()

    def _close_campaign(self) -> None:
        self._leave_campaign()
        if self._sharing:
            self._sharing.close()
        self._sharing, self._draft = None, {}

    def _make_menus(self) -> None:
        file, test, view, languages, about = (
            self.menuBar().addMenu(name)
            for name in (tr("&File"), tr("T&est"), tr("&View"), tr("&Language"), tr("&Help"))
        )
        for menu in (file, test, view, languages, about):
            menu.installEventFilter(self)
        self._change = self._action(file, tr("&Campaign, board and rig…"), "Ctrl+O", self._leave_campaign)
        file.addSeparator()
        self._on_campaign(file, tr("&Import a table…"), "Ctrl+I", lambda w: w.results.import_table())
        self._on_campaign(file, tr("Paste a table…"), "Ctrl+Shift+V", lambda w: w.results.paste_table())
        self._on_campaign(file, tr("&Export…"), "Ctrl+E", lambda w: w.results.export_results())
        self._on_campaign(file, tr("Save the S-N &plot…"), "", lambda w: w.results.save_plot())
        self._on_campaign(file, tr("&Report…"), "Ctrl+P", lambda _: self._offer_report())
        file.addSeparator()
        self._on_campaign(file, tr("Undo…"), "Ctrl+Z", lambda w: offer_undo(w.session, w))
        self._action(file, tr("Backups…"), "", self.show_backups)
        file.addSeparator()
        self._action(file, tr("&Quit"), "Ctrl+Q", self.close)
        self.stop = self._on_campaign(test, tr("&Stop"), "", lambda w: w.run_page.stop())
        self.stop.setShortcut(_STOP_KEY)
        self._on_campaign(test, tr("Queue…"), "", lambda w: w.run_page.advice.queue.show())
        self._action(test, tr("Messages to a phone or e-mail…"), "", self._offer_messages)
        self._setup = self._action(test, tr("Gui&ded set-up…"), "", self.guide_setup)
        self._on_campaign(view, tr("&Test"), "Ctrl+1", lambda w: w.tabs.setCurrentWidget(w.run_page))
        self._on_campaign(view, tr("&Results"), "Ctrl+2", lambda w: w.tabs.setCurrentWidget(w.results))
        self._on_campaign(view, tr("&Classroom"), "F11", Workspace.show_classroom)
        self._on_campaign(view, tr("Live page for &phones…"), "", Workspace.show_sharing)
        view.addSeparator()
        themes = QActionGroup(view)
        for name, text in (
            ("system", tr("The &system's theme")),
            ("light", tr("&Light")),
            ("dark", tr("&Dark")),
        ):
            action = themes.addAction(self._action(view, text, "", partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == self._settings.get("theme", "system"))
        for code in language_codes():
            action = self._action(languages, Language(code).name, "", partial(self.set_language, code))
            action.setCheckable(True)
            action.setChecked(code == current_language().code)
        self._action(about, tr("&Manual"), "F1", lambda: ManualDialog(self).show())
        self._action(about, tr("Save &diagnostics…"), "", self._offer_diagnostics)
        self._action(
            about,
            tr("&About"),
            "",
            lambda: ask(self, tr("rotabend {version}\nMIT licence.", version=__version__)),
        )

    def _offer_diagnostics(self) -> None:
        session = self.workspace.session if self.workspace else None
        if not (session and any(run.live for run in session.runs)):
            self._save_diagnostics(None)
            return
        question = say("Add the traces of the latest specimens? They show what the sensor saw.")
        choices: dict[str, Callable[[], object]] = {
            tr("With the traces"): partial(self._save_diagnostics, session.path),
            tr("Without them"): partial(self._save_diagnostics, None),
        }
        ask(self, question, choices)

    def _save_diagnostics(self, traces_from: Path | None) -> None:
        rig = self.workspace.session.rig if self.workspace else None

        def save(path: Path) -> str:
            from rotabend.control.support_bundle import save_diagnostics

            save_diagnostics(path, rig, traces_from)
            return say(
                "Saved {path}. It has the program's logs and the rig's "
                "settings, and no campaign or password.",
                path=path,
            )

        kinds = tr("Zip files (*.zip)")
        choose_file(
            self, kinds, lambda path: work_and_tell(self, partial(save, path)), "rotabend-diagnostics.zip"
        )

    def _action(self, menu: QMenu, text: str, key: str, do: Callable[[], object]) -> QAction:
        action = menu.addAction(text)
        action.setShortcut(key)
        action.triggered.connect(lambda: do())
        return action

    def _on_campaign(self, menu: QMenu, text: str, key: str, do: Callable[[Workspace], object]) -> QAction:
        self._campaign_actions.append(
            self._action(menu, text, key, lambda: self.workspace and do(self.workspace))
        )
        return self._campaign_actions[-1]

    def _lend_stop_key(self, _: QWidget | None, focused: QWidget | None) -> None:
        """A shortcut reaches only the windows that hold its action, and Stop must reach them all."""
        if focused is None or focused.window() is self:
            return
        if focused.window().windowType() == Qt.WindowType.Popup:
            focused.installEventFilter(self)
        else:
            focused.window().addAction(self.stop)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        """An open menu or list keeps every key to itself, shortcuts included."""
        if isinstance(event, QKeyEvent) and (event.type(), event.key()) == (QEvent.Type.KeyPress, _STOP_KEY):
            self.stop.trigger()
            return True
        return False

    def _set_theme(self, name: str) -> None:
        self._settings.set("theme", name)
        theme.apply(name)

    def _show_state(self) -> None:
        workspace = self.workspace
        recording = self._is_recording()
        for action in self._campaign_actions:
            action.setEnabled(workspace is not None)
        self.stop.setEnabled(recording)
        self._setup.setEnabled(not recording)
        self._change.setEnabled(workspace is not None and not recording)
        title = "rotabend"
        if workspace:
            title = f"{workspace.session.path.name} – {title}"
        if workspace and is_backup(workspace.session.path):
            title = tr("Backup, read only: {title}", title=title)
        self.setWindowTitle(title)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace and self.workspace.run_page.recording and not self.workspace.leaving:
            event.ignore()
            self.workspace.ask_before_closing()
            return
        self._settings.set("geometry", bytes(self.saveGeometry().data()).hex())
        self._close_campaign()
        event.accept()
