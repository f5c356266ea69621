#include "editor/window/menus.hpp"

#include <QApplication>
#include <QBoxLayout>
#include <QClipboard>
#include <QMenuBar>
#include <QSettings>
#include <QTabWidget>
#include <QToolButton>

#include "editor/canvas/canvas.hpp"
#include "editor/canvas/listening.hpp"
#include "editor/canvas/notes.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "editor/look/plain.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/panels/transport.hpp"
#include "editor/window/help.hpp"
#include "editor/window/main_window.hpp"
#include "editor/window/outputs.hpp"

namespace patchfuse::editor {
namespace {

Scheme saved_scheme() { return QSettings().value("light").toBool() ? Scheme::light : Scheme::dark; }

class Menus final : public QObject {
 public:
  explicit Menus(MainWindow& window)
      : QObject(&window),
        window_(window),
        workspace_(window.workspace),
        document_(workspace_.document),
        canvas_(*window.canvas) {
    QMenuBar& bar = *window.menuBar();
    fill_file(*bar.addMenu("&File"));
    fill_edit(*bar.addMenu("&Edit"));
    fill_node(*bar.addMenu("&Node"));
    fill_view(*bar.addMenu("&View"));
    window.transport->fill_menu(*bar.addMenu("&Sound"));
    fill_help_menu(*bar.addMenu("&Help"), window);
    add_canvas_buttons();
    canvas_.on_menu = [this](QPoint point) { pop_up(point); };
    document_.listen([this](Change change) {
      if (change != Change::turned) refresh();  // No action runs until the turn has ended.
    });
    refresh();
  }

 private:
  /// `keys` is a list, as in "Del; Backspace".
  QAction* add(QMenu& menu, const QString& text, const QString& keys, const std::function<void()>& run,
               const std::function<bool()>& enabled = {}) {
    QAction* action = menu.addAction(text);
    action->setShortcuts(QKeySequence::listFromString(keys));
    connect(action, &QAction::triggered, this, [this, run] {
      // A drag relies on the patch staying as it found it.
      if (document_.in_gesture()) return;
      window_.files.finish_typing();
      workspace_.attempt(run);
    });
    if (enabled) refreshers_.emplace_back([action, enabled] { action->setEnabled(enabled()); });
    return action;
  }

  void refresh() {
    for (const std::function<void()>& refresher : refreshers_) refresher();
  }

  void fill_file(QMenu& menu) {
    Files& files = window_.files;
    add(menu, "&New", "Ctrl+N", [&files] { files.start_new(); });
    add(menu, "&Open…", "Ctrl+O", [&files] { files.ask_and_open(); });
    QMenu* recent = menu.addMenu("Open Recen&t");
    connect(&menu, &QMenu::aboutToShow, this, [this, recent, &files] {
      recent->clear();
      for (const std::filesystem::path& file : files.recent())
        add(*recent, plain_menu_text(file.string()), "", [&files, file] { files.open(file); });
      recent->setEnabled(!recent->isEmpty());
    });
    add(menu, "&Save", "Ctrl+S", [&files] { files.save(); });
    add(menu, "Save &As…", "Ctrl+Shift+S", [&files] { files.save_as(); });
    add(menu, "Pac&k…", "", [this] { pack_to_folder(workspace_, &window_); });
    menu.addSeparator();
    add(menu, "&Render to a File…", "Ctrl+R", [this] { render_to_file(workspace_, &window_, FixedTail{}); });
    add(menu, "Render with the &Tail…", "Ctrl+Shift+R", [this] { render_to_file(workspace_, &window_, WholeTail{}); });
    add(menu, "Render as a &Loop…", "Ctrl+Alt+R", [this] { render_to_file(workspace_, &window_, Looped{}); });
    add(menu, "&Export…", "Ctrl+E", [this] { export_code(workspace_, &window_); });
    add(menu, "Save the &Plots…", "", [this] { save_plots(workspace_, &window_); });
    menu.addSeparator();
    add(menu, "&Quit", "Ctrl+Q; Ctrl+W", [this] { window_.close(); });
  }

  void fill_edit(QMenu& menu) {
    const auto has_nodes = [this] { return !workspace_.selected_nodes().empty(); };
    const auto has_any = [this, has_nodes] {
      return has_nodes() || document_.selection().wire || document_.selection().note;
    };
    const auto copy = [this] {
      QApplication::clipboard()->setText(qt(copy_nodes(document_.patch(), workspace_.selected_nodes())));
    };
    const auto cut = [this, copy] {
      copy();
      workspace_.arranging.remove(Heal::yes);
    };
    QAction* undo =
        add(menu, "", "Ctrl+Z", [this] { document_.undo(); }, [this] { return !document_.undo_label().empty(); });
    QAction* redo = add(
        menu, "", "Ctrl+Shift+Z; Ctrl+Y", [this] { document_.redo(); },
        [this] { return !document_.redo_label().empty(); });
    refreshers_.emplace_back([this, undo, redo] {
      undo->setText("&Undo " + plain_menu_text(document_.undo_label()));
      redo->setText("&Redo " + plain_menu_text(document_.redo_label()));
    });
    menu.addSeparator();
    for_nodes_ << add(menu, "Cu&t", "Ctrl+X", cut, has_nodes) << add(menu, "&Copy", "Ctrl+C", copy, has_nodes);
    for_canvas_ << add(menu, "&Paste", "Ctrl+V", [this] {
      workspace_.adding.paste(QApplication::clipboard()->text().toStdString(), position_at(target()));
    });
    for_nodes_ << add(menu, "Dup&licate", "Ctrl+D", [this] { workspace_.adding.duplicate(); }, has_nodes);
    remove_ = add(menu, "&Delete", "Del; Backspace", [this] { workspace_.arranging.remove(Heal::yes); }, has_any);
    for_nodes_ << remove_
               << add(
                      menu, "Delete and Leave a &Gap", "Shift+Del", [this] { workspace_.arranging.remove(Heal::no); },
                      has_nodes);
    menu.addSeparator();
    add(menu, "Select &All", "Ctrl+A", [this] { workspace_.select_all(); });
    add(menu, "Remove &Wires to Missing Ports", "", [this] { workspace_.edit("Remove Wires", remove_loose_ends); });
    add(menu, "Remove Unused Patc&hes", "", [this] { workspace_.edit("Remove Patches", remove_unused_patches); });
  }

  void fill_node(QMenu& menu) {
    const auto has_nodes = [this] { return !workspace_.selected_nodes().empty(); };
    const auto has_face = [this] { return document_.selected_face() != nullptr; };
    const auto has_one = [has_nodes, has_face] { return has_nodes() && has_face(); };
    const auto has_words = [this, has_one] { return has_one() || document_.selection().note; };
    add_node_ = add(menu, "&Add Node…", "A; Ins", [this] { add_node(); });
    for_canvas_.prepend(add(menu, "Add a Not&e", "N", [this] { show_view(0).prompts.add_note(target()); }));
    listen_ = add(menu, "&Listen Here", "L", [this] { toggle_listening(); });
    listen_->setCheckable(true);
    connect(&menu, &QMenu::aboutToShow, this, [this] { refresh(); });
    refreshers_.emplace_back([this] { listen_->setChecked(is_listening_here()); });
    QList<QAction*> own{listen_};
    own << add(menu, "&Bypass", "B", [this] { workspace_.setting.toggle_bypass(); }, has_nodes);
    own << add(menu, "&Rename", "F2", [this] { show_view(0).prompts.rename_selected(); }, has_words);
    own << add(menu, "Change &Type…", "T", [this] { show_view(0).prompts.pick_new_type(); }, has_nodes);
    own << add(menu, "&Wire…", "W", [this] { show_view(0).prompts.pick_wire(); }, has_face);
    own << add(menu, "&Modulate…", "M", [this] { show_view(0).prompts.pick_modulation(); }, has_one);
    for_nodes_ = own + QList<QAction*>{menu.addSeparator()} + for_nodes_;
    add_nesting(menu);
    add(menu, "Select &Next", "]", [this] { select_neighbour(1); });
    add(menu, "Select &Previous", "[", [this] { select_neighbour(-1); });
  }

  void add_nesting(QMenu& menu) {
    const auto runs_a_patch = [this] {
      return document_.selected_face() != nullptr && !use_of(document_.selected_face()->written).empty();
    };
    const auto has_patches = [this] {
      return std::ranges::any_of(workspace_.selected_nodes(), [this](const std::string& name) {
        return !use_of(document_.diagram().find(name)->written).empty();
      });
    };
    const auto use_file = [this] {
      if (const std::optional<std::filesystem::path> file = ask_for_patch(&window_))
        workspace_.adding.add_patch_where_heard(use_for(*file, document_.patch()));
    };
    QAction* group = add(
        menu, "&Group", "Ctrl+G", [this] { workspace_.arranging.group(); },
        [this] { return !workspace_.selected_nodes().empty(); });
    QAction* ungroup = add(menu, "&Ungroup", "Ctrl+Shift+G", [this] { workspace_.arranging.ungroup(); }, has_patches);
    QAction* enter = add(
        menu, "Go &Inside", "Ctrl+Down", [this] { workspace_.go_inside(document_.selected_face()->name()); },
        runs_a_patch);
    for_canvas_ << add(
        menu, "Go &Out", "Ctrl+Up", [this] { document_.go_out_to(document_.trail().size() - 1); },
        [this] { return !document_.trail().empty(); });
    add(menu, "Add a Patch &File…", "", use_file);
    for_nodes_ = QList<QAction*>{enter, group, ungroup, menu.addSeparator()} + for_nodes_;
  }

  void fill_view(QMenu& menu) {
    const auto zoom = [this](double factor) { canvas_.viewport.zoom_by(factor, canvas_.rect().center()); };
    add(menu, "Zoom &In", "Ctrl++; Ctrl+=", [zoom] { zoom(1.25); });
    add(menu, "Zoom &Out", "Ctrl+-", [zoom] { zoom(0.8); });
    fit_ = add(menu, "&Fit", "F; Ctrl+0", [this] { canvas_.viewport.fit(); });
    tidy_ = add(menu, "&Tidy", "Ctrl+T", [this] {
      workspace_.edit("Tidy", [](Patch& patch) {
        tidy(patch);
        clear_notes_of_nodes(patch);
      });
      canvas_.viewport.fit();
    });
    for_canvas_ << fit_ << tidy_;
    menu.addSeparator();
    add(menu, "&Patch", "Ctrl+1", [this] { show_view(0); });
    add(menu, "LLVM I&R", "Ctrl+2", [this] { show_view(1); });
    add(menu, "&C++", "Ctrl+3", [this] { show_view(2); });
    add(menu, "&Search Presets", "Ctrl+P; Ctrl+F", [this] { show_tab("library", 0); });
    add(menu, "Search &Nodes", "Ctrl+K", [this] { show_tab("library", 1); });
    menu.addSeparator();
    QAction* light = add(menu, "&Light Theme", "Ctrl+L", [] {
      QSettings().setValue("light", saved_scheme() == Scheme::dark);
      apply_theme(saved_scheme());
    });
    light->setCheckable(true);
    light->setChecked(saved_scheme() == Scheme::light);
  }

  void add_canvas_buttons() {
    QWidget* corner = new QWidget;
    QHBoxLayout* row = new QHBoxLayout(corner);
    row->setContentsMargins(0, 2, 4, 0);
    row->setSpacing(2);
    add_node_->setIconText("+ Add node");
    for (QAction* action : {add_node_, tidy_, fit_}) {
      QToolButton* button = new QToolButton;
      action->setToolTip(action->iconText() + " (" + action->shortcut().toString() + ")");
      button->setDefaultAction(action);
      button->setFocusPolicy(Qt::NoFocus);
      row->addWidget(button);
    }
    window_.findChild<QTabWidget*>("views")->setCornerWidget(corner);
  }

  void pop_up(QPoint point) {
    refresh();
    QMenu menu(&window_);
    if (document_.selection().wire) menu.addAction(listen_);
    menu.addActions(!workspace_.selected_nodes().empty() ? for_nodes_ : QList<QAction*>{add_node_} + for_canvas_);
    if (document_.selection().wire || document_.selection().note) menu.insertAction(for_canvas_.front(), remove_);
    menu_point_ = canvas_.viewport.view().inverted().map(QPointF(canvas_.mapFromGlobal(point)));
    menu.exec(point);
    menu_point_.reset();
  }

  [[nodiscard]] bool is_listening_here() const {
    const std::optional<Endpoint> listened = workspace_.studio.audition.listened();
    return listened && selected_output(document_).value_or(*listened) == *listened;
  }

  void toggle_listening() {
    if (!is_listening_here() && !selected_output(document_)) workspace_.tell("Select a wire or a node to listen to.");
    workspace_.studio.audition.listen_to(is_listening_here() ? std::nullopt : selected_output(document_));
    refresh();
  }

  void add_node() {
    const bool has_selection = document_.selected_face() != nullptr || document_.selection().wire;
    const bool is_aimed = menu_point_ || (canvas_.underMouse() && !has_selection);
    show_view(0).prompts.pick_node(is_aimed ? std::optional(target()) : std::nullopt);
  }

  /// Where something new should go.
  [[nodiscard]] QPointF target() const { return menu_point_.value_or(canvas_.viewport.pointer_or_centre()); }

  void show_tab(const QString& name, int index) {
    QTabWidget& tabs = *window_.findChild<QTabWidget*>(name);
    tabs.setCurrentIndex(index);
    tabs.currentWidget()->setFocus();
  }

  Canvas& show_view(int index) {
    show_tab("views", index);
    return canvas_;
  }

  void select_neighbour(std::ptrdiff_t step) {
    const std::vector<Face>& faces = document_.diagram().faces;
    const std::ptrdiff_t current = document_.selected_face() == nullptr ? 0 : document_.selected_face() - faces.data();
    document_.select({{faces[(current + step + std::ssize(faces)) % std::ssize(faces)].name()}});
  }

  MainWindow& window_;
  Workspace& workspace_;
  Document& document_;
  Canvas& canvas_;
  std::vector<std::function<void()>> refreshers_;
  QList<QAction*> for_nodes_;
  QList<QAction*> for_canvas_;
  QAction* add_node_ = nullptr;
  QAction* listen_ = nullptr;
  QAction* remove_ = nullptr;
  QAction* fit_ = nullptr;
  QAction* tidy_ = nullptr;
  std::optional<QPointF> menu_point_;
};

}  // namespace

void add_menus(MainWindow& window) { new Menus(window); }

void set_up_application() {
  QApplication::setOrganizationName("patchfuse");
  QApplication::setApplicationName("patchfuse-editor");
  QApplication::setDesktopFileName("patchfuse-editor");
  QApplication::setWindowIcon(QPixmap(":/icon.svg"));
  apply_theme(saved_scheme());
}

}  // namespace patchfuse::editor
