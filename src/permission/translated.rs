//! Permissions as Jenkins' error pages name them in other languages. Only the group is translated: `Global/Read`.

/// Each group, and its titles in other languages.
const TITLES: [(&str, &str); 7] = [
    (
        "Overall",
        "Global|Allgemein|Generale|Globaal|Total|Overordnet|Övergripande|Bendras|Tüm Hepsi|Полные|Опште|全体|全部|整體",
    ),
    ("Job", "Element|Tarea|Processo|Tarefa|Jobb|Darbas|İş|Задача|Задатак|ジョブ|任务|作業"),
    ("Agent", "Nodo|Agente|Agentas|Агент|代理"),
    (
        "Run",
        "Lauf/Build|Ejecutar|Historique des builds|Esegui|Executar|Starten|Kør|Kör|Vykdyti|Çalıştır|Запуск|Изврши|ビルド|运行|執行",
    ),
    (
        "View",
        "Ansichten|Vistas|Vues|Visualizza|Visão|Tonen|Visninger|vy|Rodinys|Görüntü|Просмотр|Преглед|ビュー|视图|視景",
    ),
    ("Credentials", "Zugangsdaten|Identifiants|Credenziali|認証情報|凭据"),
    ("SCM", "Gestion de version|Repositorio de software (SCM)|Gestione del codice sorgente|Система контроля версий"),
];

/// The English display name, if the group of `name` is a known translation.
pub(super) fn in_english(name: &str) -> Option<String> {
    let (title, action) = name.rsplit_once('/')?;
    let (group, _) = TITLES.iter().find(|(_, titles)| titles.split('|').any(|known| known == title))?;
    Some(format!("{group}/{action}"))
}
